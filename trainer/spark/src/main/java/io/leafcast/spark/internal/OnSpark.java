package io.leafcast.spark.internal;

import io.leafcast.model.Model;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.cluster.Spark;
import io.leafcast.trainer.internal.cluster.SparkSettings;
import io.leafcast.trainer.internal.data.ModelTables;
import io.leafcast.trainer.internal.data.ReadSettings;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.features.SplitSettings;
import io.leafcast.trainer.internal.imports.ImportSettings;
import io.leafcast.trainer.internal.report.Predictions;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.shards.Input;
import io.leafcast.trainer.internal.training.Training;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The commands' work on Spark. */
public final class OnSpark implements Spark {
  @Override
  public Model train(List<String> data, Settings settings, TrainingListener listener) {
    boolean gbt = settings.get(SparkSettings.ENGINE).equals(SparkSettings.GBT);
    if (settings.has(ImportSettings.TREES)) {
      settings.refuse(
          Stream.concat(SparkSettings.OF_GBT.stream(), Stream.of(SparkSettings.WORKERS)).toList(),
          "does not go with --trees, which are fitted already; leave it out");
    } else if (gbt) {
      GbtBoosting.check(settings);
    } else {
      XgboostBoosting.check(settings, listener::warning);
    }
    return Failures.explained(
        settings,
        data,
        () -> {
          try (var session = SparkRun.open(settings, data, listener)) {
            var sources = new Sources(session, listener);
            Input input = sources.toTrainOn(data, settings, settings.all(ColumnSettings.LABEL));
            List<String> testData = settings.all(SplitSettings.TEST);
            Input test =
                testData.isEmpty()
                    ? null
                    : sources.toTrainOn(
                        testData,
                        settings.with(ReadSettings.PARTITION, null),
                        input.heading().columns());
            return Training.train(
                input,
                test,
                settings,
                () ->
                    gbt
                        ? new GbtBoosting(session, settings)
                        : new XgboostBoosting(session, settings),
                listener);
          }
        });
  }

  @Override
  public void predict(
      Predictions predictions,
      List<String> data,
      Settings settings,
      PrintWriter out,
      TrainingListener listener) {
    Failures.explained(
        settings,
        data,
        () -> {
          try (var session = SparkRun.open(settings, data, listener)) {
            var table = new ScoreTable(session, settings);
            table.check(data);
            var sources = new Sources(session, listener);
            Input input =
                ModelTables.open(
                    predictions.model(),
                    settings,
                    (reading, expected) -> sources.toScore(data, reading, expected),
                    Input::heading);
            var scores =
                ScoreRows.of(
                    session, predictions.boundTo(input.heading(), listener::warning), input);
            if (table.isNamed()) {
              listener.note(String.format(Locale.ROOT, "Wrote %,d scores", table.write(scores)));
            } else {
              scores.print(out);
            }
            return table;
          }
        });
  }

  @Override
  public byte[] read(String uri, Settings settings) {
    return new HadoopFile(uri, settings).read();
  }

  @Override
  public void fetch(String uri, Path copy, Settings settings) {
    new HadoopFile(uri, settings).copyTo(copy.toFile());
  }

  @Override
  public void write(String uri, byte[] content, Settings settings) {
    new HadoopFile(uri, settings).write(content);
  }

  @Override
  public void checkWritable(String uri, Settings settings) {
    new HadoopFile(uri, settings).checkWritable();
  }
}
