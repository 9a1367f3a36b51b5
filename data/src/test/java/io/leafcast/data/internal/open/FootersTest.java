package io.leafcast.data.internal.open;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FootersTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | Total,312.5,,                     | 1",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | Grand Total,60.5,,1/Source: bank,,, | 2",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | ,60.5,,                           | 1",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | 4,,,/Summe:,60.5,,/Average,20.2,,  | 2",
        "a,10,DE,/b,20.5,FR,/c,30,DE,    | TOTAL,312.5,,                     | 1",
        "a,$10,,/b,$20.50,,/Total,$30,,  | Total,$60.50,,                    | 1",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | ,312.5,Total,                     | 1",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | 4,60.5,Total,1                    | 1",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | 4,45,Total,1                      | 0",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | ,60,,                             | 0",
        "1,10,DE,0/2,20.5,FR,1/3,30,DE,0 | Total,60.5,,/4,1,DE,0              | 0",
        "a,10,DE,0/b,20.5,FR,1/c,30,DE,0 | Total,60.5,FR,                    | 0",
        "a,10,DE,0/b,20.5,FR,1/c,30,DE,0 | Total,45,,1                       | 0",
        "a,10,DE,0/b,20.5,FR,1/c,30,DE,0 | John Smith,,,                     | 0",
        "a,10,DE,0/b,20.5,FR,1/c,30,DE,0 | Total Wine,45,,                   | 0",
        "a,10,,/b,20.5,FR,/c,30,DE,      | Total,45,,                        | 0",
        "a,10,DE,0/Total,20.5,FR,1       | Total,45,,                        | 0"
      })
  void onlyWhatTheRowsAboveShowToBeNoRowIsLeftOut(String above, String last, int leftOut)
      throws IOException {
    List<String> rows = List.of((above + "/" + last).split("/"));
    Table table =
        Tables.open(
            Files.writeString(
                folder.resolve("t.csv"), "name,amount,land,y\n" + String.join("\n", rows)));

    assertThat(lines(table)).isEqualTo(rows.subList(0, rows.size() - leftOut));
    assertThat(table.footerRows()).isEqualTo(leftOut);
  }

  @Test
  void rowsThatAreMostlyBlankKeepTheirOrderAndComeBeforeALaterFault() throws IOException {
    var random = new Random(1);
    List<String> rows =
        IntStream.range(0, 300)
            .mapToObj(row -> row + (random.nextInt(15) == 0 ? ",1,DE,0" : ",,,"))
            .toList();
    String text = "name,amount,land,y\n" + String.join("\n", rows);

    assertThat(lines(Tables.open(Files.writeString(folder.resolve("t.csv"), text))))
        .isEqualTo(rows);
    try (Cursor broken =
        Tables.open(Files.writeString(folder.resolve("b.csv"), text + "\n1,2,3,4,5")).rows()) {
      rows.forEach(row -> assertThat(broken.next()).isTrue());
      assertThatThrownBy(broken::next).hasMessageContaining("line 302");
    }
  }

  private static List<String> lines(Table table) {
    var lines = new ArrayList<String>();
    table.forEach(
        row ->
            lines.add(
                IntStream.range(0, 4).mapToObj(row::written).collect(Collectors.joining(","))));
    return lines;
  }
}
