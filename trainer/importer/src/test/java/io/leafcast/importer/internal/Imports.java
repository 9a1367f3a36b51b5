package io.leafcast.importer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.ProgressListener;
import io.leafcast.data.FlagText;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.report.internal.predictions.Predictions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;

/** Imports models as the command does, and keeps what was said. */
final class Imports implements ProgressListener {
  final List<String> said = new ArrayList<>();

  Model model(Path source, String... flags) {
    Settings settings = FlagText.parse(ImportSettings.FOR_IMPORT, (Object[]) flags);
    ModelDefinition model =
        SourceReader.read(source.toString(), settings, this).model(source.toString(), settings);
    return new Model(ModelFile.read(ModelFile.write(model), "imported"));
  }

  /** The probabilities that {@code predict} gives for a file. */
  double[] probabilities(Model model, Path data) {
    return predict(model, data).stream()
        .mapToDouble(score -> score.get("probability").asDouble())
        .toArray();
  }

  /** What {@code predict} gives for each row of a file. */
  List<JsonNode> predict(Model model, Path data) {
    var lines = new StringWriter();
    new Predictions(
            model, new Predictions.Content("m", null, false, false, 0, false), AbsentColumns.NONE)
        .write(
            ModelTables.open(model, List.of(data), Settings.NONE),
            new PrintWriter(lines),
            said::add);
    return lines.toString().lines().map(line -> SourceJson.parse(line.getBytes(UTF_8))).toList();
  }

  /** The values by the model's columns in order, with null for NaN. */
  static Prediction score(Model model, double... values) {
    var event = new HashMap<String, Object>();
    for (int i = 0; i < values.length; i++) {
      event.put(model.columns().get(i), Double.isNaN(values[i]) ? null : values[i]);
    }
    return model.newScorer().score(event);
  }

  @Override
  public void note(String message) {
    said.add(message);
  }

  @Override
  public void warning(String message) {
    said.add(message);
  }
}
