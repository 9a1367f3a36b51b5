package io.leafcast.benchmarks.internal.harness;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.importer.internal.SourceReader;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.values.Cells;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** Labelled rows of floats, where NaN is missing. */
public record BenchmarkRows(float[][] cells, float[] labels) {
  public static final int DENSE_WIDTH = 40;

  /**
   * Generates numbers with four decimals, half of the columns normal and half skewed, and a label
   * that depends on many of them.
   */
  public static BenchmarkRows dense(long seed, int count) {
    var random = new SplittableRandom(seed);
    var rows = new BenchmarkRows(new float[count][DENSE_WIDTH], new float[count]);
    for (int row = 0; row < count; row++) {
      double margin = -1.5;
      double before = 0;
      for (int column = 0; column < DENSE_WIDTH; column++) {
        double normal = random.nextGaussian();
        rows.cells[row][column] =
            Math.round((column % 2 == 0 ? normal : Math.exp(normal)) * 1e4) / 1e4f;
        margin += (Math.sin(normal * (1 + column % 3)) + before * normal / 2) / (1 + column / 3.0);
        before = normal;
      }
      rows.labels[row] = random.nextDouble() < Logistic.probability(margin) ? 1 : 0;
    }
    return rows;
  }

  /**
   * Reads Criteo's clicks, whose label is the column "Label". Text columns are count-encoded, since
   * every library accepts numbers.
   */
  public static BenchmarkRows criteo(Path file) {
    Table table = Tables.open(file);
    int label = new ColumnNames(table).require("Label", "--criteo");
    int[] columns =
        IntStream.range(0, table.columns().size()).filter(column -> column != label).toArray();
    var lines = new ArrayList<String[]>();
    var labels = new ArrayList<String>();
    var counts = new HashMap<String, Integer>();
    var texts = new BitSet();
    try (Cursor cursor = table.rows()) {
      while (cursor.next()) {
        String[] line = IntStream.of(columns).mapToObj(cursor.row()::cell).toArray(String[]::new);
        for (int i = 0; i < line.length; i++) {
          counts.merge(i + " " + line[i], 1, Integer::sum);
          texts.set(
              i,
              texts.get(i) || (Double.isNaN(Cells.number(line[i])) && !Cells.isMissing(line[i])));
        }
        lines.add(line);
        labels.add(cursor.row().cell(label));
      }
    }
    var rows = new BenchmarkRows(new float[lines.size()][columns.length], new float[lines.size()]);
    for (int row = 0; row < lines.size(); row++) {
      for (int i = 0; i < columns.length; i++) {
        rows.cells[row][i] =
            texts.get(i)
                ? counts.getOrDefault(i + " " + lines.get(row)[i], 0)
                : (float) Cells.number(lines.get(row)[i]);
      }
      rows.labels[row] = Label.meaning(labels.get(row)) == 1 ? 1 : 0;
    }
    return rows;
  }

  public int count() {
    return cells.length;
  }

  public int width() {
    return cells[0].length;
  }

  public BenchmarkRows first(int count) {
    return new BenchmarkRows(Arrays.copyOf(cells, count), Arrays.copyOf(labels, count));
  }

  /** Returns all cells in row-major order. */
  public float[] flat() {
    FloatBuffer all = FloatBuffer.allocate(count() * width());
    Stream.of(cells).forEach(all::put);
    return all.array();
  }

  public DMatrix matrix() throws XGBoostError {
    var matrix = new DMatrix(flat(), count(), width(), Float.NaN);
    matrix.setLabel(labels);
    return matrix;
  }

  /** Trains XGBoost on them, and saves its model as JSON. */
  public Path boost(int trees, int depth, Path file) throws XGBoostError, IOException {
    DMatrix matrix = matrix();
    Booster booster =
        XGBoost.train(
            matrix,
            Map.of("objective", "binary:logistic", "max_depth", depth, "eta", 0.05, "verbosity", 0),
            trees,
            Map.of(),
            null,
            null);
    Files.write(file, booster.toByteArray("json"));
    booster.dispose();
    matrix.dispose();
    return file;
  }

  /** Converts an XGBoost model file, as {@code leafcast import} does. */
  public static Model imported(Path file) {
    return new Model(
        SourceReader.read(file.toString(), Settings.NONE, ProgressListener.SILENT)
            .model(file.toString(), Settings.NONE));
  }
}
