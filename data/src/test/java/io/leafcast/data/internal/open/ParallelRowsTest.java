package io.leafcast.data.internal.open;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParallelRowsTest extends OnFiles {
  private static final int ROWS = 3000;

  private static String lines(String head, IntFunction<String> row) {
    return IntStream.range(0, ROWS).mapToObj(row).collect(Collectors.joining("\n", head, "\n"));
  }

  private static void inParallel(Table table, Function<TableRow, String> work, List<String> into) {
    new ParallelRows<List<String>>(
            ArrayList::new,
            () -> (batch, results) -> batch.rows().forEach(row -> results.add(work.apply(row))),
            0)
        .run(table, results -> into.addAll(results) || results.isEmpty());
  }

  private static void assertCopiesTellWhatTheCursorDoes(Table table) {
    Function<TableRow, String> all =
        row ->
            row.where()
                + row.source()
                + Arrays.toString(row.present())
                + IntStream.range(0, table.columns().size())
                    .mapToObj(
                        at ->
                            List.of(
                                row.cell(at),
                                row.written(at),
                                row.decimalMark(at),
                                row.isAbsent(at),
                                row.binary(at)))
                    .toList();
    var expected = new ArrayList<String>();
    table.forEach(row -> expected.add(all.apply(row)));
    var found = new ArrayList<String>();

    inParallel(table, all, found);

    assertThat(found).hasSizeGreaterThanOrEqualTo(ROWS).isEqualTo(expected);
    assertThat(table.expectedRows()).isIn(0L, (long) found.size(), found.size() + 1L);
  }

  @Test
  void everyKindOfTableKeepsItsRowsAndTheirOrder() throws IOException {
    for (String text :
        List.of(
            lines("a;b\n", row -> row + ",5;w" + row),
            lines("", row -> "{\"a\":" + row + (row % 3 == 0 ? "}" : ",\"b\":\"w\"}")),
            lines("", row -> row % 2 + " " + (1 + row % 7) + ":" + row + " 9:1"),
            lines("@relation r\n@attribute a numeric\n@data\n", row -> "" + row))) {
      assertCopiesTellWhatTheCursorDoes(open(text));
    }
  }

  @Test
  void filesWithTheirColumnsInAnotherOrderAreCopiedEachByItsOwn() throws IOException {
    var first = Files.writeString(folder.resolve("1"), lines("", row -> "{\"a\":" + row + "}"));
    var second =
        Files.writeString(folder.resolve("2"), lines("", row -> "{\"b\":1,\"a\":" + row + "}"));

    assertCopiesTellWhatTheCursorDoes(
        Tables.open(List.of(first, second), Settings.NONE, List.of()));
  }

  @Test
  void theFirstFaultComesAfterAllEarlierRowsAndBeforeAnyLaterOne() throws IOException {
    Table table = open(lines("a,b\n", row -> row == 2500 ? "1,2,3" : row + ",0"));
    var beforeTheRaggedRow = new ArrayList<String>();
    var beforeTheRefusal = new ArrayList<String>();
    Function<TableRow, String> refusing =
        row -> {
          if (Integer.parseInt(row.cell(0)) >= 700) {
            throw new LeafcastException(row.where());
          }
          return row.cell(0);
        };

    assertThatThrownBy(() -> inParallel(table, row -> row.cell(0), beforeTheRaggedRow))
        .hasMessageContaining("line 2502");
    assertThatThrownBy(() -> inParallel(table, refusing, beforeTheRefusal))
        .hasMessageEndingWith("line 702");
    assertThat(beforeTheRaggedRow).hasSize(2500).endsWith("2499");
    assertThat(beforeTheRefusal).hasSize(700).endsWith("699");
  }
}
