package io.leafcast.data.internal.open;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefetchedTableTest extends OnFiles {
  private Table rows(int count, int ragged) throws IOException {
    return new PrefetchedTable(
        open(
            IntStream.range(0, count)
                .mapToObj(row -> row + (row == ragged ? ",0,0" : ",0"))
                .collect(Collectors.joining("\n", "a,b\n", "\n"))));
  }

  private static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 2048, 2049, 4096, 10_000})
  void everyPassHasAllRowsInOrderAlsoAfterOneThatStoppedEarly(int count) throws IOException {
    Table table = rows(count, -1);
    try (Cursor first = table.rows()) {
      assertThat(first.next()).isTrue();
    }
    var found = new ArrayList<String>();

    table.forEach(row -> found.add(row.cell(0)));

    assertThat(found).isEqualTo(numbers(count));
  }

  @ParameterizedTest
  @ValueSource(ints = {2047, 2048, 5000})
  void aFaultComesAfterAllEarlierRows(int ragged) throws IOException {
    Table table = rows(10_000, ragged);
    var found = new ArrayList<String>();

    assertThatThrownBy(() -> table.forEach(row -> found.add(row.cell(0))))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining("line " + (ragged + 2));
    assertThat(found).isEqualTo(numbers(ragged));
  }
}
