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

  private Html() {}

  /** The parts are HTML, and go into the template's places. */
  static String page(String title, String template, Map<String, String> parts) {
    return filled("page.html", Map.of("title", escaped(title), "body", filled(template, parts)));
  }

  static String row(String tag, String... cells) {
    return Stream.of(cells)
        .map(cell -> "<" + tag + ">" + escaped(cell) + "</" + tag + ">")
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
