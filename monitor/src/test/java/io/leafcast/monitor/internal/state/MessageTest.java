package io.leafcast.monitor.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageTest {
  private static List<String> lines(String fixture) throws IOException {
    return Files.readAllLines(Path.of("src/test/resources/formats", fixture));
  }

  private static List<Message> read(String fixture) throws IOException {
    return read(lines(fixture));
  }

  private static List<Message> read(List<String> lines) {
    return lines.stream().map(line -> MessageFormat.read(HexFormat.of().parseHex(line))).toList();
  }

  private static WindowSummary summary() {
    var summary = new WindowSummary();
    summary.count(0.5);
    summary.measure(0.5, 1, 1, 2);
    return summary;
  }

  @Test
  void stateOfFormat1OpensWhole() throws IOException {
    WindowSummary summary = summary();
    summary.totals()[WindowSummary.TRUE_POSITIVES] = Double.NaN;

    List<String> stored = lines("state-1.hex");
    List<Message.Labelled> labels = List.of(new Message.Labelled("id", 8, "yes", 0.5));

    assertThat(read(stored.subList(1, stored.size())))
        .usingRecursiveComparison()
        .withEqualsForType(Double::equals, Double.class)
        .isEqualTo(
            List.of(
                new Message.LabelsOfId(8, Message.Fate.OPEN, labels),
                new Message.Watermark(1, 2, 3),
                new Message.Part(0, 60_000, 4, summary, LabelAges.FINAL),
                new Message.Closed(2, new long[] {9, 9}),
                new Message.Strays("late", 5)));
  }

  @Test
  void stateOfFormat2OpensWhole() throws IOException {
    var score = new Score();
    score.eventId = "é";
    score.eventTime = 7;
    score.margin = -2.5;
    score.weight = 1;
    score.leaves = new int[] {3, 200};
    List<Message.Labelled> labels = List.of(new Message.Labelled("id", 8, "yes", 0.5));
    List<Message> oneOfEach =
        List.of(
            new PackedScores(false).add(7, 63, AvroScoreWriter.forState().write(score)).message(),
            new Message.Labels(labels),
            new Message.LabelsOfId(9, Message.Fate.USED, labels),
            new Message.Ids(List.of("a"), List.of("b", "c")),
            new Message.Watermark(1, 2, 3),
            new Message.Part(0, 60_000, 4, summary(), 5),
            new Message.Closed(2, new long[] {9, 8, 7}),
            new Message.Strays("leftOut", 5));

    List<Message> stored = read("state-2.hex");

    assertThat(stored).usingRecursiveComparison().isEqualTo(oneOfEach);
    assertThat(oneOfEach)
        .map(message -> HexFormat.of().formatHex(MessageFormat.write(message)))
        .isEqualTo(lines("state-2.hex"));
    assertThat(PackedScores.read((Message.Scores) stored.get(0)))
        .usingRecursiveComparison()
        .isEqualTo(List.of(new PackedScores.Row(score, 63)));
  }

  @Test
  void aLaterFormatIsRefusedWithTheCure() {
    assertThatThrownBy(() -> MessageFormat.read(new byte[] {6, 0}))
        .hasMessageContainingAll("format 3", "upgrade");
  }
}
