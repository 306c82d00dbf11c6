package io.github.flinksprt.examples;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Splits a script into its statements, at each semicolon outside quotes, comments and a statement
 * set.
 */
final class SqlScript {
  private static final Pattern OPEN_SET =
      Pattern.compile("(?is)EXECUTE\\s+STATEMENT\\s+SET\\s+BEGIN\\b.*");
  private static final Pattern SET_END = Pattern.compile("(?is).*;\\s*END");

  /** Its text is without comments, apart from hints. */
  record Statement(int line, String text) {}

  private SqlScript() {}

  static List<Statement> split(String script) {
    List<Statement> statements = new ArrayList<>();
    StringBuilder text = new StringBuilder();
    int line = 1;
    int firstLine = 1;
    for (int at = 0, end; at < script.length(); at = end) {
      end = endOfToken(script, at);
      String token = script.substring(at, end);
      boolean comment =
          token.startsWith("--") || (token.startsWith("/*") && !token.startsWith("/*+"));
      if (token.equals(";") && isComplete(text.toString().strip())) {
        add(statements, firstLine, text);
      } else if (!text.isEmpty()) {
        // A comment's line breaks stay, so that Flink's line numbers count from the statement's
        // first.
        text.append(
            comment ? token.replaceAll("[^\n]", " ") : token.equals("\u00a0") ? " " : token);
      } else if (!comment && !token.replace('\u00a0', ' ').isBlank()) {
        firstLine = line;
        text.append(token);
      }
      line += (int) token.chars().filter(c -> c == '\n').count();
    }
    add(statements, firstLine, text);
    return statements;
  }

  private static boolean isComplete(String statement) {
    return !OPEN_SET.matcher(statement).matches() || SET_END.matcher(statement).matches();
  }

  private static void add(List<Statement> statements, int line, StringBuilder text) {
    if (!text.isEmpty()) {
      statements.add(new Statement(line, text.toString().strip()));
    }
    text.setLength(0);
  }

  /**
   * A token is a quoted text, a comment, or one character. One that is never closed runs to the
   * end.
   */
  private static int endOfToken(String script, int at) {
    String closer =
        script.startsWith("--", at)
            ? "\n"
            : script.startsWith("/*", at)
                ? "*/"
                : "'\"`".indexOf(script.charAt(at)) >= 0 ? script.substring(at, at + 1) : null;
    if (closer == null) {
      return at + 1;
    }
    int end = script.indexOf(closer, at + closer.length());
    return end < 0 ? script.length() : end + closer.length();
  }
}
