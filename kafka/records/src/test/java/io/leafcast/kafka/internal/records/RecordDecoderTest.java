package io.leafcast.kafka.internal.records;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.topics.HeaderNames;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordDecoderTest {
  private static final byte[] NOT_TEXT = {(byte) 0xff, (byte) 0xfe, 1};

  @AutoClose
  private final RecordDecoder decoder =
      new RecordDecoder(null, new Cluster(Map.of(Cluster.SERVERS, "unused.invalid:9092")));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a | 1                                          | a | 1     | 1
          a | ' fraud '                                  | a | fraud | 1
          a | {"label": true}                            | a | true  | 1
            | {"eventId": 17, "label": 0, "weight": 2.5} | 17| 0     | 2.5
          a | {"eventId": "b", "label": 1}               | a | 1     | 1
          a | {"label": 1, "weight": null}               | a | 1     | 1
          """)
  void aLabelIsItsTextOrARecordAndItsKeyNamesTheEvent(
      String key, String value, String id, String label, double weight) throws Exception {
    assertThat(label(key, value.getBytes(UTF_8))).isEqualTo(new LabelRecord(id, 5, label, weight));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"label\": 1",
        "{\"label\": 1} {\"label\": 0}",
        "{\"label\": 1, \"weight\": -1}",
        "{\"label\": 1, \"weight\": \"heavy\"}",
        "{\"label\": 1, \"weight\": 1e999}",
        "{\"fraud\": 1}"
      })
  void aBrokenLabelRecordHasNoLabel(String value) throws Exception {
    assertThat(label("a", value.getBytes(UTF_8)).label()).isEmpty();
  }

  @Test
  void neitherATombstoneNorBytesNorAnEssayIsALabel() throws Exception {
    assertThat(label("a", null).label()).isEmpty();
    assertThat(label("a", NOT_TEXT).label()).isEmpty();
    assertThat(label("a", "x".repeat(1001).getBytes(UTF_8)).label()).isEmpty();
  }

  @Test
  void anEventIsShownOnOneLineAsItWasWritten() throws Exception {
    byte[] event = "{\"amount\": 1.50,\r\n\"note\": \"a\\nb\"}\n".getBytes(UTF_8);

    assertThat(decoder.value(record(event))).isEqualTo("{\"amount\": 1.50,  \"note\": \"a\\nb\"}");
  }

  @Test
  void anUnreadableRecordIsShownWithItsPlaceAndItsBytes() throws Exception {
    assertThat(decoder.value(record(NOT_TEXT)))
        .contains("\"unreadable\":", "\"partition\":2,\"offset\":7", "\"valueBase64\":\"//4B\"");
    assertThat(decoder.score(record(NOT_TEXT))).isNull();
  }

  @Test
  void aDeadLetterKeepsItsOwnHeadersApartAndATopicOfDigitsAsText() {
    ConsumerRecord<byte[], byte[]> letter = record("{".getBytes(UTF_8));
    letter
        .headers()
        .add(HeaderNames.TOPIC, "2026".getBytes(UTF_8))
        .add(HeaderNames.OFFSET, "41".getBytes(UTF_8))
        .add("offset", "9".getBytes(UTF_8));

    assertThat(RecordDecoder.deadLetter(letter))
        .hasToString(
            """
            {"topic":"2026","offset":41,"key":null,"value":"{","headers":{"offset":"9"}}\
            """);
  }

  private LabelRecord label(String key, byte[] value) throws InterruptedException {
    byte[] keyBytes = key == null ? null : key.getBytes(UTF_8);
    return LabelRecord.read(decoder, "labels", new PackedRecord(5, keyBytes, value, List.of()));
  }

  private static ConsumerRecord<byte[], byte[]> record(byte[] value) {
    return new ConsumerRecord<>("events", 2, 7, null, value);
  }
}
