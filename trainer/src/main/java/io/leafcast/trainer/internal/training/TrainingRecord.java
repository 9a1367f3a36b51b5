package io.leafcast.trainer.internal.training;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.CompiledModel;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Figures;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.Provenance;
import io.leafcast.model.internal.Provenance.Distribution;
import io.leafcast.model.internal.Quality;
import io.leafcast.model.internal.RowScorer;
import io.leafcast.trainer.internal.features.Dataset;
import io.leafcast.trainer.internal.features.Examples;
import io.leafcast.trainer.internal.features.Fold;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.ObjIntConsumer;

/** Gathers a model's provenance: its figures on the test rows, and what its training rows held. */
final class TrainingRecord {
  private static final double THRESHOLD = 0.5;

  private final Dataset data;
  private final Features features;
  private final Map<String, Figures> figures = new HashMap<>();

  TrainingRecord(Dataset data, Features features) {
    this.data = data;
    this.features = features;
  }

  /** Scores the test rows just as a served model would. */
  void measure(Contender contender, Forest forest, LinearLayer layer) {
    Examples test = data.test();
    var quality = new Quality();
    score(
        test,
        forest,
        layer,
        (scorer, row) -> quality.add(scorer.margin(), test.isPositive(row), 1));
    figures.put(contender.key(), quality.figures(data.baseRate()));
  }

  ModelDefinition model(Forest forest, LinearLayer layer, Map<String, String> parameters) {
    Examples rows = data.training();
    var probabilities = new double[rows.size()];
    var leafShares = new double[forest.leafCount()];
    score(
        rows,
        forest,
        layer,
        (scorer, row) -> {
          probabilities[row] = scorer.probability();
          for (int leaf : scorer.oneHot()) {
            leafShares[leaf]++;
          }
        });
    Arrays.setAll(leafShares, leaf -> leafShares[leaf] / rows.size());
    var columns = new HashMap<String, Distribution>();
    for (int i = 0; i < data.columns().size(); i++) {
      Column column = data.columns().get(i);
      double[] values = rows.present(i).toArray();
      columns.put(
          column.name(),
          column.cardinality() == 0
              ? Distributions.ofNumbers(values, rows.size())
              : Distributions.ofCodes(values, column.cardinality(), rows.size()));
    }
    Map<String, Long> counts =
        Map.of(
            "training", (long) rows.size(),
            "validation", data.folds().stream().mapToLong(Fold::validationRows).sum(),
            "test", (long) data.test().size());
    var provenance =
        new Provenance(
            parameters,
            fingerprint(),
            counts,
            data.baseRate(),
            figures,
            Distributions.ofNumbers(probabilities, rows.size()),
            leafShares,
            columns);
    return new ModelDefinition(features, forest, layer, data.label(), THRESHOLD, provenance);
  }

  private void score(
      Examples rows, Forest forest, LinearLayer layer, ObjIntConsumer<RowScorer> each) {
    var model = new ModelDefinition(features, forest, layer, null, THRESHOLD, Provenance.UNKNOWN);
    RowScorer scorer = new CompiledModel(model).newScorer();
    var slots = new double[features.slotCount()];
    for (int row = 0; row < rows.size(); row++) {
      rows.slots(row, features, slots);
      scorer.score(slots);
      each.accept(scorer, row);
    }
  }

  /** Of the training rows' values. It sums the rows' hashes, so their order does not count. */
  private String fingerprint() {
    MessageDigest sha256;
    try {
      sha256 = MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException everyJdkHasIt) {
      throw new IllegalStateException(everyJdkHasIt);
    }
    Examples rows = data.training();
    int columns = data.columns().size();
    ByteBuffer bytes = ByteBuffer.allocate(columns * Double.BYTES + 1);
    long sum = 0;
    for (int row = 0; row < rows.size(); row++) {
      bytes.clear().put((byte) (rows.isPositive(row) ? 1 : 0));
      for (int column = 0; column < columns; column++) {
        bytes.putLong(Double.doubleToLongBits(rows.value(row, column)));
      }
      sum += ByteBuffer.wrap(sha256.digest(bytes.array())).getLong();
    }
    for (Column column : data.columns()) {
      sha256.update((column.name() + '\0').getBytes(UTF_8));
      if (column instanceof Column.Categorical categories) {
        categories.values().forEach(value -> sha256.update((value + '\0').getBytes(UTF_8)));
      }
    }
    return HexFormat.of()
        .formatHex(sha256.digest(Long.toString(sum).getBytes(UTF_8)), 0, Long.BYTES);
  }
}
