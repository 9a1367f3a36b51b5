package io.leafcast.report.internal.evaluation;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.quality.ModelVariant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The quality metrics of several model variants, by the keys of {@link ModelVariant}, as a table or
 * as JSON.
 */
public record MetricsTable(Map<String, QualityMetrics> figures) {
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
    return new MetricsTable(ordered);
  }

  /**
   * Returns the table as lines that each end in a line break, or an empty text if there are no
   * metrics.
   */
  public String table() {
    if (figures.isEmpty()) {
      return "";
    }
    QualityMetrics any = figures.values().iterator().next();
    String rows = String.format(Locale.ROOT, "%,d test rows", any.rows());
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
    return table.toString();
  }

  /** Returns the metrics as JSON, with null for one that is undefined on these rows. */
  public ObjectNode json() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    figures.forEach(
        (key, of) ->
            json.putObject(key)
                .put("rows", of.rows())
                .put("positives", of.positives())
                .put("auc", defined(of.auc()))
                .put("logLoss", defined(of.logLoss()))
                .put("normalizedEntropy", defined(of.normalizedEntropy()))
                .put("calibration", defined(of.calibration())));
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
}
