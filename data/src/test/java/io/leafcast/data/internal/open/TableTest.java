package io.leafcast.data.internal.open;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import io.leafcast.data.FlagText;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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

  private static List<List<String>> read(Settings settings, Path... files) {
    return Cellwise.read(Tables.open(List.of(files), settings, List.of()));
  }

  private List<List<String>> read(String text) throws IOException {
    return read(Settings.NONE, file("t.csv", text));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "a,b,c\n1,é x,\n2,,z\n",
        "a;b;c\r\n1;é x;\r\n2;;z",
        "a\tb\tc\r1\té x\t\r2\t\t\"z\"\r",
        "\uFEFF\"a\"|\"b\"|c\n1|\"é x\"|\"\"\n2||z\n",
        "\n a , b , c \n\n1, \"é x\" ,\n,,\n  \n2,\u00a0,z\n\n",
        "a\tb\tc\n1\té x\n2\t\tz\n",
        "sep=:\r\na:b:c\r\n1:é x:\r\n2::z",
        "a,b,c,,\n1,é x,,,\n2,,z,,\n",
        "Clicks, by day\nMonday\n\na;b;c\n1;é x;\n2;;z\n",
        "Clicks,,\na,b,c\n1,é x,\n2,,z\n",
        "a,b,c\n1,é x,\n\uFEFFa,b,c\n2,,z\n"
      })
  void readsAFileAsItWasSaved(String text) throws IOException {
    assertThat(read(text)).isEqualTo(CLEAN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE"})
  void followsAByteOrderMark(String encoding) throws IOException {
    byte[] bytes = "\uFEFFa,b,c\n1,é x,\n2,,z\n".getBytes(Charset.forName(encoding));

    assertThat(read(Settings.NONE, Files.write(folder.resolve("t"), bytes))).isEqualTo(CLEAN);
  }

  @Test
  void namesTheLineWhoseBytesAreNotOfTheEncodingThatItWasTold() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("t"), "a,b,c\n1,é x,\n2,,z\n", Charset.forName("windows-1252"));

    assertThatThrownBy(() -> read(FlagText.reading("--encoding=UTF-8"), file))
        .hasMessageContainingAll("line 2", "--encoding");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252, Crème brûlée à 5 €",
    "UTF-16LE, Zoë",
    "UTF-16BE, Zoë",
    "windows-1251, Привет из Москвы и других городов нашей страны",
    "windows-31j, これは日本語のテキストです。東京と大阪"
  })
  void readsAnEncodingThatHasNoMarkOnlyWhenItIsNamed(String encoding, String cell)
      throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("t"),
            "n,city\n" + ("1," + cell + "\n").repeat(20),
            Charset.forName(encoding));

    assertThat(read(FlagText.reading("--encoding=" + encoding), file).get(20))
        .containsExactly("1", cell);
    assertThatThrownBy(() -> read(Settings.NONE, file))
        .hasMessageContainingAll(encoding.startsWith("UTF") ? "line 1:" : "line 2:", "--encoding");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1,x|2,é", "{\"a\":\"x\"}|{\"a\":\"é\"}", "1 1:2|0 1:3 #é"})
  void namesTheLineOfAStrayByteFarDownInAnyFormat(String row, String stray) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("t"),
            (row + "\r\n").repeat(20_000) + stray,
            Charset.forName("windows-1252"));

    assertThatThrownBy(() -> read(Settings.NONE, file))
        .hasMessageContainingAll("line 20001: the bytes are not UTF-8", "--encoding");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "1,5,a/0,7,b#c1 c2 c3#2",
        "39, State-gov, <=50K/50, Private, <=50K/38, Private, >50K#c1 c2 c3#3",
        "|1x3 Cross validator/25, Private, <=50K./38, Private, >50K.#c1 c2 c3#2",
        "1\t\t68fd1e64/0\t2\t05db9164#c1 c2 c3#2",
        ",price,y/0,2.5,1/1,3.5,0#c1 price y#2",
        "1\t2/0\t3\tx/1\t4#c1 c2 c3#3",
        "0,1,2,3/5,1,9,2/4,4,0,1#0 1 2 3#2"
      })
  void tellsAHeaderFromARow(String lines, String columns, int rows) throws IOException {
    assertThat(read(lines.replace('/', '\n')))
        .hasSize(1 + rows)
        .first()
        .isEqualTo(List.of(columns.split(" ")));
  }

  @Test
  void takesAHeaderOrItsLackOrNamesAsTold() throws IOException {
    Path file = file("t.csv", "7,8\n1,2\n");

    assertThat(read(FlagText.reading("--header"), file))
        .containsExactly(List.of("7", "8"), List.of("1", "2"));
    assertThat(read(FlagText.reading("--columns=x,y"), file))
        .hasSize(3)
        .startsWith(List.of("x", "y"));
    assertThat(read(FlagText.reading("--no-header"), file("u.csv", "a,b\n1,2\n"))).hasSize(3);
    assertThatThrownBy(() -> read(FlagText.reading("--columns=x"), file))
        .hasMessageContaining("has 2 columns");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "1,5/-2,25/3##1.5 -2.25 3",
        "1.234,5/12,5##1234.5 12.5",
        "1,234.5/12.5##1234.5 12.5",
        "1,234/5,678##1,234 5,678",
        "1,234/5,678#--decimal=comma#1.234 5.678",
        "1,234/5,678#--decimal=point#1234 5678",
        "a,b/1,5##a,b 1,5"
      })
  void readsCommasInNumbersOnlyWhereTheirMeaningIsPlain(String cells, String flag, String expected)
      throws IOException {
    Path file = file("t.csv", "n;y\n" + cells.replace("/", ";1\n") + ";0\n");

    assertThat(
            read(flag == null ? Settings.NONE : FlagText.reading(flag), file).stream()
                .skip(1)
                .map(row -> row.get(0)))
        .containsExactly(expected.split(" "));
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

    assertThatThrownBy(() -> read(Settings.NONE, file)).hasMessageContaining("--separator");
    assertThat(read(FlagText.reading("--separator=;"), file).get(1)).containsExactly("1.2", "3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      value = {
        "a,b/1,2//3/#line 4: the row has 1 cell where the header has 2",
        "a,b/\"x/y\",2/3,4,5#line 4: the row has 3 cells",
        "a\tb\tc/1\t2\t/3\t4#line 3: the row has 2 cells",
        "a,b,a/1,2,3#two columns are named \"a\"",
        "a,b/1,2/3,\"4/5,6/#line 3: a quoted cell is not closed",
        "a,b/1,\"2\"x/#line 2: a quoted cell",
        "{\"a\":1}/{\"a\":/#is not JSON",
        "{\"a\":1}/7#line 2: a row must be a JSON object",
        "1 1:2/0 2:x#line 2: \"2:x\" is not INDEX:NUMBER",
        "1 1:2 1:3#line 1: the index 1 stands twice",
        "//#is empty"
      })
  void refusesWhatItCannotReadAndSaysWhere(String lines, String message) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining(message);
  }

  @Test
  void refusesBinaryAndMissingFiles() {
    assertThatThrownBy(() -> read("PK\3\4")).hasMessageContaining("cut short or damaged");
    assertThatThrownBy(() -> read("a,b\n\0\1\2")).hasMessageContaining("is binary");
    assertThatThrownBy(() -> read(Settings.NONE, folder.resolve("none")))
        .hasMessageContaining("no such file");
    assertThatThrownBy(() -> read(Settings.NONE, Files.createDirectory(folder.resolve("empty"))))
        .hasMessageContaining("holds no data files");
  }

  @Test
  void readsACellAtTheLimitAndRefusesALongerOne() throws IOException {
    String longest = "x".repeat(Table.MAX_CELL);

    assertThat(read("a,b\n1," + longest).get(1).get(1)).hasSize(Table.MAX_CELL);
    for (String more : List.of("x", longest + longest)) {
      assertThatThrownBy(() -> read("a,b\n1," + longest + more))
          .hasMessageContaining("line 2: more than the limit of 1,048,576 characters in a cell");
    }
  }

  @Test
  void matchesTheColumnsOfSeveralFilesByName() throws IOException {
    Path first = file("1.csv", "a,b,c\n1,é x,\n");
    Path other = file("4.csv", "a,b,c,d\n");

    assertThat(read(Settings.NONE, first, file("2.csv", "a,b,c"), file("3.csv", "C;a;b\nz;2;\n")))
        .isEqualTo(CLEAN);
    assertThatThrownBy(() -> read(Settings.NONE, first, other))
        .hasMessageContaining("1.csv has no column \"d\"");
  }

  @Test
  void suggestsTheNearestName() throws IOException {
    var names = new ColumnNames(Tables.open(file("t", "price,label")));

    assertThat(names.describeAbsent("lable")).endsWith("did you mean \"label\"?");
    assertThat(names.describeAbsent("y")).endsWith("its columns are price, label");
  }
}
