package io.leafcast.benchmarks.internal.api;

import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.BoundScorer;
import io.leafcast.model.Model;
import io.leafcast.model.ModelColumn;
import io.leafcast.model.RowBlock;
import io.leafcast.model.RowValues;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.event.MapEvent;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The ways to score a file's first rows from Java, given as a program holds them. */
public final class ApiContender {
  static final List<String> NAMES = List.of("BoundScorer", "RowBlock", "Scorer", "kernel");

  private static final int ROWS = Microbenchmark.ROWS;
  private static final int BLOCK = 64;

  private final Model model;
  private final boolean[] isNumber;
  private final double[][] numbers;
  private final @Nullable String[][] texts;
  private final List<Map<String, Object>> maps = new ArrayList<>();
  private final double[] probabilities = new double[ROWS];

  private ApiContender(Model model, Table table) {
    this.model = model;
    List<ModelColumn> columns = model.describeColumns();
    isNumber = new boolean[columns.size()];
    numbers = new double[ROWS][columns.size()];
    texts = new String[ROWS][columns.size()];
    try (Cursor rows = table.rows()) {
      for (int row = 0; row < ROWS && rows.next(); row++) {
        var map = new HashMap<String, Object>();
        for (int column = 0; column < columns.size(); column++) {
          String name = columns.get(column).name();
          String cell = rows.row().cell(table.columns().indexOf(name));
          isNumber[column] = columns.get(column).kind() == ModelColumn.Kind.NUMBER;
          numbers[row][column] = Cells.number(cell);
          if (!cell.isEmpty()) {
            texts[row][column] = cell;
            map.put(name, isNumber[column] ? (Object) numbers[row][column] : cell);
          }
        }
        maps.add(map);
      }
    }
  }

  /** Returns the work of scoring all rows, after a check that it agrees with the map scorer. */
  public static Supplier<double[]> checked(String name, Path model, Path rows) {
    var all = new ApiContender(Model.load(model), Tables.open(rows));
    double[] expected = all.byMaps().get().clone();
    Supplier<double[]> work =
        switch (name) {
          case "BoundScorer" -> all.byRows();
          case "RowBlock" -> all.byBlocks();
          case "Scorer" -> all.byMaps();
          default -> all.byKernel();
        };
    Arrays.fill(all.probabilities, 0);
    if (!Arrays.equals(work.get(), expected)) {
      throw new IllegalStateException(name + " gives other scores than Scorer");
    }
    return work;
  }

  private Supplier<double[]> byRows() {
    BoundScorer scorer = model.bind(model.columns()).newScorer();
    return () -> {
      for (int row = 0; row < ROWS; row++) {
        set(scorer.newRow(), row);
        probabilities[row] = scorer.score();
      }
      return probabilities;
    };
  }

  private Supplier<double[]> byBlocks() {
    RowBlock block = model.bind(model.columns()).newBlock();
    return () -> {
      for (int first = 0; first < ROWS; first += BLOCK) {
        block.clear();
        for (int row = 0; row < BLOCK; row++) {
          set(block.addRow(), first + row);
        }
        block.score();
        for (int row = 0; row < BLOCK; row++) {
          probabilities[first + row] = block.probability(row);
        }
      }
      return probabilities;
    };
  }

  private Supplier<double[]> byMaps() {
    Scorer scorer = model.newScorer();
    return () -> {
      Arrays.setAll(probabilities, row -> scorer.score(maps.get(row)).probability());
      return probabilities;
    };
  }

  /** The trees and the linear layer alone, on features that are ready. */
  private Supplier<double[]> byKernel() {
    FeatureRow reader = model.compiled().newRow(null);
    var slots = new double[ROWS][];
    for (int row = 0; row < ROWS; row++) {
      reader.read(new MapEvent(maps.get(row)));
      slots[row] = reader.slots().clone();
    }
    RowScorer scorer = model.compiled().newScorer();
    return () -> {
      for (int row = 0; row < ROWS; row++) {
        scorer.score(slots[row]);
        probabilities[row] = scorer.probability();
      }
      return probabilities;
    };
  }

  private void set(RowValues values, int row) {
    for (int column = 0; column < isNumber.length; column++) {
      if (isNumber[column]) {
        values.set(column, numbers[row][column]);
      } else {
        values.set(column, texts[row][column]);
      }
    }
  }
}
