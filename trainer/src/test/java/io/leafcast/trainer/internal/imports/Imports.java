package io.leafcast.trainer.internal.imports;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.ModelFile;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ModelTables;
import io.leafcast.trainer.internal.report.Predictions;
import io.leafcast.trainer.internal.settings.SettingFlags;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.trees.XgboostJson;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Imports models as the command does, and keeps what was said. */
final class Imports implements TrainingListener {
  final List<String> said = new ArrayList<>();

  Model model(Path source, String... flags) {
    CommandSpec command = CommandSpec.create();
    var known = new SettingFlags(command, ImportSettings.FOR_IMPORT);
    new CommandLine(command).parseArgs(flags);
    ModelDefinition model =
        Importer.read(source.toString(), known.settings(), this)
            .model(source.toString(), known.settings());
    return new Model(ModelFile.read(ModelFile.write(model), "imported"));
  }

  /** What {@code predict} gives for each row of a file. */
  List<JsonNode> predict(Model model, Path data) {
    var lines = new StringWriter();
    new Predictions(model, "m", null, false, false, 0)
        .write(
            ModelTables.open(model, List.of(data), Settings.NONE),
            new PrintWriter(lines),
            said::add);
    return lines.toString().lines().map(line -> XgboostJson.parse(line.getBytes(UTF_8))).toList();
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
