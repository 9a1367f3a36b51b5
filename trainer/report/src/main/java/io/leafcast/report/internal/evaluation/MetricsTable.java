package io.leafcast.report.internal.evaluation;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.quality.ModelVariant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The quality metrics of several model variants, by the keys of {@link ModelVariant}, as a table or
 * as JSON.
 *
 * @param estimates the whole model's {@link Intervals}; empty where they are not known
 */
public record MetricsTable(Map<String, QualityMetrics> figures, Map<String, Estimate> estimates) {
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Returns the metrics that training stored in the model. */
  public static MetricsTable of(Model model) {
    Map<String, QualityMetrics> stored = model.definition().provenance().figures();
    var ordered = new LinkedHashMap<String, QualityMetrics>();
    for (ModelVariant variant : ModelVariant.values()) {
      if (stored.containsKey(variant.key())) {
        ordered.put(variant.key(), stored.get(variant.key()));
      }
    }
    ordered.putAll(stored);
    return new MetricsTable(ordered, model.definition().provenance().review().estimates());
  }

  /**
   * Returns the table as lines that each end in a line break, or an empty text if there are no
   * metrics.
   */
  public String table(String kind) {
    if (figures.isEmpty()) {
      return "";
    }
    QualityMetrics any = figures.values().iterator().next();
    String rows = String.format(Locale.ROOT, "%,d %s", any.rows(), kind);
    var table = new StringBuilder(line(rows, "AUC", "Log loss", "NE", "Calibration"));
    figures.forEach(
        (key, of) ->
            table.append(
                line(
                    ModelVariant.title(key),
                    cell(of.auc()),
                    cell(of.logLoss()),
                    cell(of.normalizedEntropy()),
                    cell(of.calibration()))));
    if (!estimates.isEmpty()) {
      table.append(bounds("  95% from", Estimate::low)).append(bounds("  95% to", Estimate::high));
    }
    return table.toString();
  }

  /**
   * Returns the lines on the positives and the threshold, or an empty text if they are not known.
   */
  public String decisions(double threshold) {
    QualityMetrics whole = figures.get(ModelVariant.COMBINED.key());
    if (whole == null || estimates.isEmpty()) {
      return "";
    }
    return String.format(
        Locale.ROOT,
        """
        %,d positives. PR-AUC %s.
        At threshold %s: precision %s, recall %s, share of alerts %s.
        """,
        whole.positives(),
        cell(estimate(Intervals.PR_AUC)),
        threshold,
        cell(estimate(Intervals.PRECISION)),
        cell(estimate(Intervals.RECALL)),
        cell(estimate(Intervals.ALERT_SHARE)));
  }

  /** Returns the whole model's figure of that name, which is NaN where it is not known. */
  public Estimate estimate(String name) {
    return estimates.getOrDefault(name, new Estimate(Double.NaN, Double.NaN, Double.NaN));
  }

  /** Returns the estimates as JSON, each with its value and its two bounds. */
  public JsonNode intervalsJson() {
    return json(new TreeMap<>(estimates));
  }

  /** Returns the metrics as JSON, with null for one that is undefined on these rows. */
  public ObjectNode json() {
    var json = (ObjectNode) json(figures);
    if (json.get(ModelVariant.COMBINED.key()) instanceof ObjectNode whole && !estimates.isEmpty()) {
      whole.put(Intervals.PR_AUC, defined(estimate(Intervals.PR_AUC).value()));
    }
    return json;
  }

  /** Returns records as JSON, under their components' names, with null for an undefined figure. */
  public static JsonNode json(Object records) {
    JsonNode json = JSON.valueToTree(records);
    for (JsonNode record : json) {
      if (record instanceof ObjectNode figures) {
        figures.properties().stream()
            .filter(
                each -> each.getValue().isDouble() && !Double.isFinite(each.getValue().asDouble()))
            .forEach(each -> each.setValue(figures.nullNode()));
      }
    }
    return json;
  }

  public static @Nullable Double defined(double figure) {
    return Double.isFinite(figure) ? figure : null;
  }

  private static String line(String title, String auc, String loss, String entropy, String ratio) {
    return String.format("%-20s %7s %9s %7s %12s\n", title, auc, loss, entropy, ratio);
  }

  public static String cell(double figure) {
    return Double.isFinite(figure) ? String.format(Locale.ROOT, "%.4f", figure) : "-";
  }

  /** Formats a figure with its interval. */
  public static String cell(Estimate figure) {
    return cell(figure.value())
        + (Double.isFinite(figure.value()) ? " (" + range(figure) + ")" : "");
  }

  public static String range(Estimate figure) {
    return cell(figure.low()) + " to " + cell(figure.high());
  }

  private String bounds(String title, ToDoubleFunction<Estimate> bound) {
    Function<String, String> of = name -> cell(bound.applyAsDouble(estimate(name)));
    return line(
        title,
        of.apply(Intervals.AUC),
        of.apply(Intervals.LOG_LOSS),
        of.apply(Intervals.ENTROPY),
        of.apply(Intervals.CALIBRATION));
  }

  /** Rows of cells as text, with the first column flush left and the others flush right. */
  public static String aligned(List<List<String>> rows) {
    var text = new StringBuilder();
    for (List<String> row : rows) {
      var line = new StringBuilder();
      for (int column = 0; column < row.size(); column++) {
        int own = column;
        String padding =
            " "
                .repeat(
                    rows.stream().mapToInt(each -> each.get(own).length()).max().orElse(0)
                        - row.get(column).length());
        line.append(column == 0 ? row.get(0) + padding : "  " + padding + row.get(column));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
