package io.leafcast.report.internal.html;

import io.leafcast.data.internal.settings.Parsers;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Formatter;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A line chart in SVG, so that a report needs no script. Its titles are not escaped, so they must
 * not come from user data.
 */
final class Chart {
  private static final int LEFT = 62;
  private static final int RIGHT = 404;
  private static final int TOP = 10;
  private static final int BOTTOM = 256;
  private static final int LABEL_WIDTH = 40;

  /** A range, widened to round ticks. */
  record Axis(String title, double from, double to, double step) {
    static Axis of(String title, double least, double most) {
      double span = most > least ? most - least : 1;
      double power = Math.pow(10, Math.floor(Math.log10(span / 5)));
      double step =
          DoubleStream.of(1, 2, 5, 10)
              .map(factor -> factor * power)
              .filter(each -> span / each <= 6)
              .findFirst()
              .orElse(1);
      return new Axis(
          title,
          Math.floor(least / step) * step,
          Math.ceil((least + span) / step - 1e-9) * step,
          step);
    }

    DoubleStream ticks() {
      return IntStream.rangeClosed(0, (int) Math.round((to - from) / step))
          .mapToDouble(tick -> from + tick * step);
    }

    double place(double value, int start, int end) {
      return start + (value - from) / (to - from) * (end - start);
    }
  }

  private final Axis x;
  private final Axis y;
  private final List<double[]> labels = new ArrayList<>();
  private final Formatter svg = new Formatter(Locale.ROOT);

  Chart(Axis x, Axis y) {
    this.x = x;
    this.y = y;
    svg.format(
        "<svg viewBox='0 0 420 300' role='img' aria-label='%s by %s'>", y.title(), x.title());
    x.ticks()
        .forEach(
            tick ->
                svg.format(
                    "<path class='grid' d='M%1$.1f %2$dV%3$d'/><text x='%1$.1f' y='%4$d'"
                        + " text-anchor='middle'>%5$s</text>",
                    x.place(tick, LEFT, RIGHT), TOP, BOTTOM, BOTTOM + 16, Parsers.plain(tick)));
    y.ticks()
        .forEach(
            tick ->
                svg.format(
                    "<path class='grid' d='M%2$d %1$.1fH%3$d'/><text x='%4$d' y='%1$.1f' dy='4'"
                        + " text-anchor='end'>%5$s</text>",
                    y.place(tick, BOTTOM, TOP), LEFT, RIGHT, LEFT - 6, Parsers.plain(tick)));
    svg.format(
        "<text x='%d' y='294' text-anchor='middle'>%s</text>", (LEFT + RIGHT) / 2, x.title());
    svg.format(
        "<text transform='translate(12 %d) rotate(-90)' text-anchor='middle'>%s</text>",
        (TOP + BOTTOM) / 2, y.title());
  }

  Chart line(List<double[]> points) {
    return polyline("line", points);
  }

  /** A dashed line to compare with. */
  Chart reference(double x1, double y1, double x2, double y2) {
    return polyline("reference", List.of(new double[] {x1, y1}, new double[] {x2, y2}));
  }

  Chart dots(List<double[]> points) {
    points.forEach(
        point ->
            svg.format(
                "<circle r='3.5' cx='%.1f' cy='%.1f'/>",
                x.place(point[0], LEFT, RIGHT), y.place(point[1], BOTTOM, TOP)));
    return this;
  }

  /** Marks a threshold on a curve, and writes it beside the mark where there is room. */
  Chart mark(double[] point, double threshold, boolean isOwn, boolean isRising) {
    double across = x.place(point[0], LEFT, RIGHT);
    double down = y.place(point[1], BOTTOM, TOP);
    if (Double.isFinite(across + down)) {
      String text =
          BigDecimal.valueOf(threshold)
              .round(new MathContext(3))
              .stripTrailingZeros()
              .toPlainString();
      svg.format(
          "<circle%s r='3.5' cx='%.1f' cy='%.1f'><title>%s</title></circle>",
          isOwn ? " class='own'" : "", across, down, text);
      // A rising curve leaves room to its lower right, and a falling one to its lower left.
      double left =
          Math.max(
              LEFT + 6,
              Math.min(RIGHT - LABEL_WIDTH, isRising ? across + 7 : across - LABEL_WIDTH));
      double base = down + (down > BOTTOM - 20 ? -8 : 16);
      if (labels.stream()
          .noneMatch(
              other ->
                  Math.abs(other[0] - left) < LABEL_WIDTH + 4 && Math.abs(other[1] - base) < 13)) {
        labels.add(new double[] {left, base});
        svg.format("<text x='%.1f' y='%.1f'>%s</text>", left, base, text);
      }
    }
    return this;
  }

  /** A second line, in another colour. */
  Chart otherLine(List<double[]> points) {
    return polyline("other", points);
  }

  String svg() {
    return svg + "</svg>";
  }

  private Chart polyline(String style, List<double[]> points) {
    svg.format("<polyline class='%s' points='", style);
    points.stream()
        .filter(point -> Double.isFinite(point[0] + point[1]))
        .forEach(
            point ->
                svg.format(
                    "%.1f,%.1f ", x.place(point[0], LEFT, RIGHT), y.place(point[1], BOTTOM, TOP)));
    svg.format("'/>");
    return this;
  }
}
