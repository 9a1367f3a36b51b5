package io.leafcast.report.internal.html;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Pages with no scripts and no external resources. */
final class Html {
  private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{(\\w+)}}");

  /**
   * A name or a value in a script that runs from right to left, with any digits and spaces in it.
   */
  private static final Pattern RIGHT_TO_LEFT =
      Pattern.compile(
          "(?:R[R\\p{M}\\p{Cf}\\d_.-]*+(?: (?=R))?)++"
              .replace("R", "[\\x{590}-\\x{8FF}\\x{FB1D}-\\x{FDFF}\\x{FE70}-\\x{FEFC}]"));

  private Html() {}

  /** The parts are HTML, and go into the template's places. */
  static String page(String title, String template, Map<String, String> parts) {
    return filled("page.html", Map.of("title", escaped(title), "body", filled(template, parts)));
  }

  static String row(String tag, String... cells) {
    return Stream.of(cells)
        .map(cell -> "<" + tag + ">" + isolated(cell) + "</" + tag + ">")
        .collect(Collectors.joining("", "<tr>", "</tr>\n"));
  }

  /** The first row has the headings. One row stands out, unless its index is -1. */
  static String rows(List<List<String>> rows, int marked) {
    return IntStream.range(0, rows.size())
        .mapToObj(
            index ->
                row(index == 0 ? "th" : "td", rows.get(index).toArray(String[]::new))
                    .replace("<tr>", index == marked ? "<tr class='own'>" : "<tr>"))
        .collect(Collectors.joining());
  }

  /**
   * Escapes a text, and keeps a right-to-left name from turning round the rule that it stands in.
   */
  private static String isolated(String text) {
    return RIGHT_TO_LEFT.matcher(escaped(text)).replaceAll("<bdi>$0</bdi>");
  }

  static String escaped(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  private static String filled(String name, Map<String, String> parts) {
    try (InputStream template = requireNonNull(Html.class.getResourceAsStream(name))) {
      return PLACEHOLDER
          .matcher(new String(template.readAllBytes(), UTF_8))
          .replaceAll(placeholder -> Matcher.quoteReplacement(parts.get(placeholder.group(1))));
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
