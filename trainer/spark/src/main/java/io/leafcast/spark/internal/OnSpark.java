package io.leafcast.spark.internal;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.binding.Percentages;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.WithoutFooter;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.Model;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.spark.internal.boosting.GbtBoosting;
import io.leafcast.spark.internal.boosting.XgboostBoosting;
import io.leafcast.spark.internal.read.DataSources;
import io.leafcast.spark.internal.read.SparkHistory;
import io.leafcast.spark.internal.score.PartitionScorer;
import io.leafcast.spark.internal.score.ScoreTable;
import io.leafcast.spark.internal.session.CommandSession;
import io.leafcast.spark.internal.session.HadoopFile;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.spark.SparkEngine;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.training.Training;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Implements training, prediction and remote file access with Spark and Hadoop. */
public final class OnSpark implements SparkEngine, RemoteFiles {
  @Override
  public Model train(List<String> data, Settings settings, ProgressListener listener) {
    boolean gbt = settings.get(SparkSettings.ENGINE).equals(SparkSettings.GBT);
    if (settings.has(ImportSettings.TREES)) {
      settings.refuse(
          Stream.concat(SparkSettings.OF_GBT.stream(), Stream.of(SparkSettings.WORKERS)).toList(),
          "does not go with --trees, which are fitted already; leave it out");
    } else if (gbt) {
      GbtBoosting.check(settings);
    } else {
      XgboostBoosting.check(settings);
    }
    return CommandSession.run(
        settings,
        data,
        listener,
        session -> {
          var sources = new DataSources(session, listener);
          ShardedTable input =
              sources.toTrainOn(data, settings, settings.all(ColumnSettings.LABEL));
          List<String> testData = settings.all(SplitSettings.TEST);
          Settings unfiltered = settings.with(ReadSettings.PARTITION, null);
          ShardedTable test =
              testData.isEmpty()
                  ? null
                  : sources.toTrainOn(testData, unfiltered, input.schema().columns());
          return Training.train(
              new TrainingInput(input, test, new SparkHistory(sources)),
              settings,
              () ->
                  gbt ? new GbtBoosting(session, settings) : new XgboostBoosting(session, settings),
              listener);
        });
  }

  @Override
  public void predict(
      Predictions predictions,
      List<String> data,
      Settings settings,
      PrintWriter out,
      ProgressListener listener) {
    CommandSession.run(
        settings,
        data,
        listener,
        session -> {
          var table = new ScoreTable(session, settings);
          table.check(data);
          var sources = new DataSources(session, listener);
          ShardedTable input =
              ModelTables.open(
                  predictions.model(),
                  settings,
                  (reading, expected) -> sources.toScore(data, reading, expected),
                  ShardedTable::schema);
          input =
              new SparkHistory(sources)
                  .addFor(predictions.model(), input, settings, listener::warning);
          Predictions bound = predictions.boundTo(input.schema(), listener::warning);
          Percentages.of(bound.model().definition()).check(input);
          var scores = PartitionScorer.of(session, bound, input);
          if (table.isNamed()) {
            listener.note(String.format(Locale.ROOT, "Wrote %,d scores", table.write(scores)));
          } else {
            scores.print(out);
          }
          WithoutFooter.leftOut(input.schema()).ifPresent(listener::warning);
          LabelSurvey.unusable(scores.unusableLabels(), bound.model().definition().label())
              .ifPresent(listener::warning);
          return table;
        });
  }

  @Override
  public RemoteFiles.File open(String uri, Settings settings) {
    return new HadoopFile(uri, settings);
  }
}
