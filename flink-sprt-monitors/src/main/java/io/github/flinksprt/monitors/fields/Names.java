package io.github.flinksprt.monitors.fields;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Compares the names in records: keys, ids, arms, units and the values of conditions. */
public final class Names {
  private Names() {}

  /**
   * {@code 7} for {@code 7.0}, which is how many tools write a whole number once its column has a
   * gap. Any other text stays.
   */
  public static String whole(String name) {
    int point = name.length() - 1;
    while (point > 0 && name.charAt(point) == '0') {
      point--;
    }
    boolean zerosAfterPoint = point > 0 && point < name.length() - 1 && name.charAt(point) == '.';
    return zerosAfterPoint && isDigits(name, name.charAt(0) == '-' ? 1 : 0, point)
        ? name.substring(0, point)
        : name;
  }

  private static boolean isDigits(String text, int from, int to) {
    for (int i = from; i < to; i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return to > from;
  }

  /**
   * The key of several fields. They are joined by a bar; a bar or a backslash within one gets a
   * backslash. Frozen.
   */
  public static String key(List<String> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? "all" : parts.get(0);
    }
    return parts.stream()
        .map(part -> part.replace("\\", "\\\\").replace("|", "\\|"))
        .collect(Collectors.joining("|"));
  }

  /** The known name that this one stands for, or null. Spreadsheets write TRUE for true. */
  public static @Nullable String among(List<String> known, String name) {
    if (known.contains(name)) {
      return name;
    }
    boolean truth = name.equalsIgnoreCase("true") || name.equalsIgnoreCase("false");
    String whole = whole(name);
    for (String other : known) {
      if (truth ? other.equalsIgnoreCase(name) : whole(other).equals(whole)) {
        return other;
      }
    }
    return null;
  }
}
