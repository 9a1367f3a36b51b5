package io.leafcast.spark.internal.score;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.spark.internal.read.RddShards;
import io.leafcast.spark.internal.session.CommandSession;
import java.io.PrintWriter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.util.LongAccumulator;
import org.apache.spark.util.TaskCompletionListener;
import org.jspecify.annotations.Nullable;

/** The scores of a table's slices, as lines of JSON or as a DataFrame. */
public record PartitionScorer(
    CommandSession spark, Table inputSchema, JavaRDD<ShardedTable.Slice> slices, Job job) {
  /** What an executor needs to make the {@link Predictions} again. */
  record Job(
      Broadcast<ModelDefinition> model, Predictions.Content content, LongAccumulator unusableLabels)
      implements Serializable {
    /** Scores a slice's rows as they are asked for. */
    <T> Iterator<T> each(
        ShardedTable.Slice slice, List<Integer> kept, Function<Predictions.Scores, T> result) {
      Predictions.Scores scores =
          new Predictions(new Model(model.value()), content, AbsentColumns.NONE)
              .open(slice.table(), slice.firstRow(), kept);
      TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> scores.close());
      return Stream.generate(() -> scores.next() ? result.apply(counted(scores)) : null)
          .takeWhile(Objects::nonNull)
          .iterator();
    }

    private Predictions.Scores counted(Predictions.Scores scores) {
      unusableLabels.add(scores.score.hasUnusableLabel ? 1 : 0);
      return scores;
    }
  }

  /** A column to partition by: one of the data's, or else one value for all rows. */
  record Key(String name, int column, String value) implements Serializable {}

  public static PartitionScorer of(CommandSession spark, Predictions bound, ShardedTable input) {
    return new PartitionScorer(
        spark,
        input.schema(),
        RddShards.rdd(input.slices()),
        new Job(
            spark.context.broadcast(bound.model().definition()),
            bound.content(),
            spark.context.sc().longAccumulator()));
  }

  /** How many of the rows that have been scored had a label that could not be used. */
  public long unusableLabels() {
    return job.unusableLabels().sum();
  }

  /** Prints the scores as JSON Lines. The driver holds only one slice's lines at a time. */
  public void print(PrintWriter out) {
    Job own = job;
    Iterator<String> lines =
        slices
            .flatMap(
                slice -> {
                  var writer = new JsonScoreWriter();
                  return own.each(
                      slice, List.of(), scores -> new String(writer.write(scores.score), UTF_8));
                })
            .toLocalIterator();
    lines.forEachRemaining(line -> out.append(line).append('\n'));
    out.flush();
  }

  Dataset<Row> frame(List<Key> keys) {
    Job own = job;
    List<Integer> kept =
        keys.stream().map(Key::column).filter(column -> column != ColumnNames.ABSENT).toList();
    StructType schema = schema();
    for (Key key : keys) {
      if (Stream.of(schema.fieldNames()).anyMatch(key.name()::equalsIgnoreCase)) {
        throw new WrongCallException(
            "--partition-by: the scores have a column " + key.name() + " already; name another");
      }
      schema = schema.add(key.name(), DataTypes.StringType);
    }
    return spark.session.createDataFrame(
        slices.flatMap(slice -> own.each(slice, kept, scores -> row(scores, keys))), schema);
  }

  private StructType schema() {
    return StructType.fromDDL(
        "eventId string, model string, probability double, margin double, prediction int,"
            + " treeProbability double, leaves array<int>, metrics struct<missing: int, unseen:"
            + " int, logLoss: double>, label int, weight double"
            + (job.content().withFeatures() ? ", features map<string, string>" : "")
            + (job.content().withOneHot() ? ", oneHot array<int>" : "")
            + (job.content().reasons() > 0
                ? ", reasons array<struct<column: string, contribution: double>>, reasonsBase"
                    + " double"
                : ""));
  }

  private static Row row(Predictions.Scores scores, List<Key> keys) {
    Score score = scores.score;
    boolean labelled = score.label != Score.NO_LABEL;
    List<@Nullable Object> cells =
        new ArrayList<>(
            Arrays.asList(
                score.eventId,
                score.model,
                score.probability,
                score.margin,
                score.prediction,
                score.treeProbability,
                score.leaves.clone(),
                RowFactory.create(score.missing, score.unseen, labelled ? score.logLoss : null),
                labelled ? score.label : null,
                labelled ? score.weight : null));
    if (score.features != null) {
      Map<String, @Nullable String> texts = new LinkedHashMap<>();
      score
          .features
          .values()
          .forEach((name, value) -> texts.put(name, value == null ? null : value.toString()));
      cells.add(scala.collection.JavaConverters.mapAsScalaMap(texts));
    }
    if (score.oneHot != null) {
      cells.add(score.oneHot.clone());
    }
    if (score.reasons != null) {
      cells.add(
          score.reasons.stream()
              .map(reason -> RowFactory.create(reason.column(), reason.contribution()))
              .toArray());
      cells.add(score.reasonsBase);
    }
    Iterator<String> own = scores.cells().iterator();
    keys.forEach(key -> cells.add(key.column() == ColumnNames.ABSENT ? key.value() : own.next()));
    return RowFactory.create(cells.toArray());
  }
}
