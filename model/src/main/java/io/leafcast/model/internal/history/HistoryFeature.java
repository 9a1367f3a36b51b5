package io.leafcast.model.internal.history;

import java.io.Serializable;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of a key's earlier events.
 *
 * @param key the columns that together make the key
 * @param window its length in milliseconds
 * @param filter which earlier events count; null for all
 */
public record HistoryFeature(
    Aggregation function,
    @Nullable String column,
    List<String> key,
    long window,
    @Nullable Filter filter)
    implements Serializable {
  public static final int MOST_KEY_COLUMNS = 4;
  private static final int HOPS_IN_A_WINDOW = 24;

  private static final int LONGEST_NAME = 2000;
  private static final Pattern NAME =
      Pattern.compile("[a-z-]+(\\(.+\\))? by .+ over \\d\\w+( where .+)?");

  /** An event passes if its column has the value. */
  public record Filter(String column, String value) implements Serializable {}

  public HistoryFeature {
    key = List.copyOf(key);
    if (key.isEmpty() || key.size() > MOST_KEY_COLUMNS) {
      throw new IllegalArgumentException("a key of 1 to " + MOST_KEY_COLUMNS + " columns");
    }
    if (window < 1000 || window > Spans.LONGEST) {
      throw new IllegalArgumentException("a window from 1s to 3660d");
    }
    if (function.needsColumn() == (column == null)) {
      throw new IllegalArgumentException(
          column == null
              ? "given a column, as in " + function.code() + "(amount)"
              : "without a column for " + function.code());
    }
  }

  /**
   * Such as "mean(amount) by card over 7d where channel=web", which is also how it is asked for.
   */
  public String name() {
    return function.code()
        + (column == null ? "" : "(" + column + ")")
        + " by "
        + String.join("+", key)
        + " over "
        + Spans.text(window)
        + (filter == null ? "" : " where " + filter.column() + "=" + filter.value());
  }

  /** Whether a text has the form of a {@link #name}. */
  public static boolean isName(String text) {
    return text.length() < LONGEST_NAME && text.contains(" over ") && NAME.matcher(text).matches();
  }

  /** The length of one tile of its window, in milliseconds. */
  public long hop() {
    return window / HOPS_IN_A_WINDOW;
  }

  /** The columns that it reads, besides the time and the label. */
  public Stream<String> inputs() {
    return Stream.of(
            key.stream(), Stream.ofNullable(column), Stream.ofNullable(filter).map(Filter::column))
        .flatMap(names -> names);
  }

  /** Returns a copy whose columns have other names. */
  public HistoryFeature renamed(UnaryOperator<String> name) {
    return new HistoryFeature(
        function,
        column == null ? null : name.apply(column),
        key.stream().map(name).toList(),
        window,
        filter == null ? null : new Filter(name.apply(filter.column()), filter.value()));
  }
}
