package io.leafcast.kafka.internal.status;

import java.util.function.Consumer;

/**
 * Writes Prometheus's text format. Label values are names of Leafcast's own, which need no escape.
 */
public final class PrometheusText {
  private final StringBuilder text = new StringBuilder();
  private String family = "";

  private PrometheusText() {}

  static String of(Consumer<PrometheusText> metrics) {
    var out = new PrometheusText();
    metrics.accept(out);
    return out.text.toString();
  }

  /** Begins a metric. One whose name ends in _total is a counter. */
  public PrometheusText metric(String name, String help) {
    return begin(name, name.endsWith("_total") ? "counter" : "gauge", help);
  }

  public void value(double value) {
    line("", "", value);
  }

  public void value(String label, Object labelValue, double value) {
    line("", "{" + label + "=\"" + labelValue + "\"}", value);
  }

  /**
   * Writes a histogram in seconds, with a bucket for each power of two from 2^{@code first} to
   * 2^{@code last} units.
   */
  public void histogram(
      String name, String help, Histogram counts, double unitsInASecond, int first, int last) {
    begin(name, "histogram", help);
    long[] below = counts.below();
    for (int power = first; power <= last; power++) {
      line("_bucket", "{le=\"" + (1L << power) / unitsInASecond + "\"}", (double) below[power]);
    }
    line("_bucket", "{le=\"+Inf\"}", (double) below[below.length - 1]);
    line("_sum", "", counts.sum() / unitsInASecond);
    line("_count", "", (double) below[below.length - 1]);
  }

  private PrometheusText begin(String name, String type, String help) {
    family = "leafcast_" + name;
    text.append("# HELP ")
        .append(family)
        .append(' ')
        .append(help)
        .append("\n# TYPE ")
        .append(family)
        .append(' ')
        .append(type)
        .append('\n');
    return this;
  }

  private void line(String suffix, String labels, double value) {
    text.append(family)
        .append(suffix)
        .append(labels)
        .append(' ')
        .append(value == (long) value ? Long.toString((long) value) : Double.toString(value))
        .append('\n');
  }
}
