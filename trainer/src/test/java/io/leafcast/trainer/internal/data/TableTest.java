package io.leafcast.trainer.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTest {
  private static final List<List<String>> CLEAN =
      List.of(List.of("a", "b", "c"), List.of("1", "é x", ""), List.of("2", "", "z"));

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static List<List<String>> read(ReadOptions options, Path... files) {
    Table table = Table.open(List.of(files), options);
    List<List<String>> all = new ArrayList<>(List.of(table.columns()));
    try (Cursor rows = table.rows()) {
      while (rows.next()) {
        all.add(IntStream.range(0, table.columns().size()).mapToObj(rows::cell).toList());
      }
    }
    return all;
  }

  private List<List<String>> read(String text) throws IOException {
    return read(ReadOptions.INFER, file("t.csv", text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b,c\n1,é x,\n2,,z\n",
        "a;b;c\r\n1;é x;\r\n2;;z",
        "a\tb\tc\r1\té x\t\r2\t\t\"z\"\r",
        "\uFEFF\"a\"|\"b\"|c\n1|\"é x\"|\"\"\n2||z\n",
        "\n a , b , c \n\n1, \"é x\" ,\n,,\n  \n2,\u00a0,z\n\n",
        "sep=:\r\na:b:c\r\n1:é x:\r\n2::z",
        "a,b,c,,\n1,é x,,,\n2,,z,,\n",
        "a,b,c\n1,é x,\n\uFEFFa,b,c\n2,,z\n"
      })
  void readsAFileAsItWasSaved(String text) throws IOException {
    assertThat(read(text)).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void followsAByteOrderMark(String encoding) throws IOException {
    byte[] bytes = "\uFEFFa,b,c\n1,é x,\n2,,z\n".getBytes(Charset.forName(encoding));

    assertThat(read(ReadOptions.INFER, Files.write(folder.resolve("t"), bytes))).isEqualTo(CLEAN);
  }

  @Test
  void asksForTheEncodingOfBytesThatAreNotUtf8() throws IOException {
    Charset windows = Charset.forName("windows-1252");
    Path file = Files.writeString(folder.resolve("t"), "a,b,c\n1,é x,\n2,,z\n", windows);

    assertThatThrownBy(() -> read(ReadOptions.INFER, file))
        .hasMessageContainingAll("line 2", "--encoding");
    assertThat(read(new ReadOptions(null, windows), file)).isEqualTo(CLEAN);
  }

  @Test
  void keepsSeparatorsQuotesAndLineBreaksInsideQuotes() throws IOException {
    assertThat(read("a,b\n\"x,;y\",\"say \"\"hi\"\"\nnow\"\n5\" disk,2\n"))
        .containsExactly(
            List.of("a", "b"), List.of("x,;y", "say \"hi\"\nnow"), List.of("5\" disk", "2"));
  }

  @Test
  void asksWhereTwoSeparatorsFit() throws IOException {
    Path file = file("t.csv", "a,b;c\n1,2;3\n");

    assertThatThrownBy(() -> read(ReadOptions.INFER, file)).hasMessageContaining("--separator");
    assertThat(read(new ReadOptions(';', UTF_8), file).get(1)).containsExactly("1,2", "3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "a,b/1,2//3/#line 4: the row has 1 cell where the header has 2",
        "a,b/\"x/y\",2/3,4,5#line 4: the row has 3 cells",
        "a,b,a/1,2,3#line 1: two columns are named \"a\"",
        "a,,c/1,2,3#line 1: column 2 has no name",
        "a,b/1,2/3,\"4/5,6/#line 3: a quoted cell is not closed",
        "a,b/1,\"2\"x/#line 2: a quoted cell",
        "Report/Monday/a;b/1;2#remove any title",
        "{\"a\":1,\"b\":2}/#looks like JSON",
        "//#is empty"
      })
  void refusesWhatItCannotReadAndSaysWhere(String lines, String message) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesBinaryAndMissingFiles() {
    assertThatThrownBy(() -> read("a,b\n\0\1\2")).hasMessageContaining("is binary");
    assertThatThrownBy(() -> read(ReadOptions.INFER, folder.resolve("none")))
        .hasMessageContaining("no such file");
    assertThatThrownBy(() -> read(ReadOptions.INFER, folder)).hasMessageContaining("is a folder");
  }

  @Test
  void readsACellAtTheLimitAndRefusesALongerOne() throws IOException {
    String longest = "x".repeat(Records.MAX_CELL);

    assertThat(read("a,b\n1," + longest).get(1).get(1)).hasSize(Records.MAX_CELL);
    for (String more : List.of("x", longest + longest)) {
      assertThatThrownBy(() -> read("a,b\n1," + longest + more))
          .hasMessageContaining("line 2: more than the limit of 1,048,576 characters in a cell");
    }
  }

  @Test
  void matchesTheColumnsOfSeveralFilesByName() throws IOException {
    Path first = file("1.csv", "a,b,c\n1,é x,\n");
    Path other = file("4.csv", "a,b,c,d\n");

    assertThat(
            read(ReadOptions.INFER, first, file("2.csv", "a,b,c"), file("3.csv", "C;a;b\nz;2;\n")))
        .isEqualTo(CLEAN);
    assertThatThrownBy(() -> read(ReadOptions.INFER, first, other))
        .hasMessageContaining("1.csv has no column \"d\"");
  }

  @Test
  void suggestsTheNearestName() throws IOException {
    var names = new ColumnNames(Table.open(List.of(file("t", "price,label")), ReadOptions.INFER));

    assertThat(names.describeAbsent("lable")).endsWith("did you mean \"label\"?");
    assertThat(names.describeAbsent("y")).endsWith("its columns are price, label");
  }
}
