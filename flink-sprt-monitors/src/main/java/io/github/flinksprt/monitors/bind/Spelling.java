package io.github.flinksprt.monitors.bind;

import io.github.flinksprt.monitors.fields.Field;
import io.github.flinksprt.monitors.fields.Names;
import java.util.HashMap;
import java.util.Map;

/** How keys, ids and units are spelled once bound, so that {@code 7} and {@code 7.0} are one. */
public abstract class Spelling {
  private Spelling() {}

  /** A key that is a number loses its {@code .0}. One in quotes may be a version, and stays. */
  public static Spelling ofStream() {
    return new Spelling() {};
  }

  /**
   * In a table every value is text, so a key keeps the spelling with which it first came. One
   * instance serves all the files of a run.
   */
  public static Spelling ofFiles() {
    Map<String, String> first = new HashMap<>();
    return new Spelling() {
      @Override
      String key(String name, Field field) {
        String spelled = super.key(name, field);
        char last = name.isEmpty() ? ' ' : name.charAt(name.length() - 1);
        return (field.kind == Field.Kind.TEXT && !field.inTable)
                || last < '0'
                || last > '9'
                || name.charAt(0) > '9'
            ? name
            : first.computeIfAbsent(field.path + "\n" + Names.whole(name), any -> spelled);
      }
    };
  }

  /**
   * State format 1 stored all as it was written, and a job that began with it must find that. The
   * engine looks a unit up with and without {@code .0}.
   */
  public static Spelling ofFormat1() {
    return new Spelling() {
      @Override
      String key(String name, Field field) {
        return name;
      }

      @Override
      String id(String name) {
        return name;
      }

      @Override
      String unit(String name) {
        return name.endsWith(".0") ? Names.whole(name) : name;
      }
    };
  }

  String key(String name, Field field) {
    return field.kind == Field.Kind.NUMBER ? Names.whole(name) : name;
  }

  String id(String name) {
    return Names.whole(name);
  }

  String unit(String name) {
    return Names.whole(name);
  }
}
