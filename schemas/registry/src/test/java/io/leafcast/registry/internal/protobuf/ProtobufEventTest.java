package io.leafcast.registry.internal.protobuf;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.TextFormat;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.json.EventToJson;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.schemas.internal.wire.SchemaId;
import java.io.IOException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ProtobufEventTest {
  private static final String EVENTS =
      """
      syntax = "proto3";
      package shop;
      import "user.proto";
      import "confluent/meta.proto";
      import "confluent/type/decimal.proto";
      import "google/type/date.proto";
      import "google/protobuf/struct.proto";
      import "google/protobuf/timestamp.proto";
      import "google/protobuf/wrappers.proto";
      message Order {
        enum Kind { PLAIN = 0; RUSH = 1; }
        double price = 1;
        optional int32 age = 2 [(confluent.field_meta) = { doc: "years" }];
        string city = 3;
        Kind kind = 4;
        people.User user = 5;
        google.protobuf.DoubleValue tip = 6;
        google.protobuf.Timestamp at = 7;
        repeated sint32 sizes = 8;
        map<uint32, string> names = 9;
        oneof pay { string card = 10; bool cash = 11; }
        uint64 big = 12;
        fixed32 wide = 13;
        float ratio = 14;
        confluent.type.Decimal total = 15;
        google.type.Date day = 16;
        google.protobuf.Struct extra = 17;
        Order parent = 18;
        message Line { int32 count = 1; }
      }
      message Refund { int32 amount = 1; }
      """;
  private static final String USER =
      "package people; message User { required int64 id = 1; optional int32 rank = 2 [default = 5];"
          + " }";
  private static final String FULL =
      """
      price: 1.5 age: 0 city: "Oslo" kind: RUSH user { id: 7 } tip {} at { seconds: 86400 nanos: 5000000 }
      sizes: [-1, 2] names { key: 4294967295 value: "x" } names { key: 1 } cash: false
      big: 18446744073709551615 wide: 4294967295 ratio: 0.1 total { value: "\\007\\320" scale: 2 }
      day { year: 1970 month: 1 day: 3 }
      extra { fields { key: "a" value { list_value { values { number_value: 2 } values { null_value: NULL_VALUE } } } } }
      """;
  private static final ProtobufSchema SCHEMA =
      ProtobufSchema.parse(EVENTS, Map.of("user.proto", USER));
  private static final byte[] ID = new SchemaId.Serial(1).prefix();

  private final EventDecoder decoder = new EventDecoder((id, topic) -> SCHEMA);

  private static byte[] order(String text) throws IOException {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(SCHEMA.message(List.of(0)));
    TextFormat.merge(text, message);
    return message.build().toByteArray();
  }

  private static byte[] framed(String hex) {
    return HexFormat.of().parseHex(HexFormat.of().formatHex(ID) + hex);
  }

  private Event decode(String hex) throws InterruptedException {
    return decoder.decode("t", framed(hex), null);
  }

  private static Event event(String text) throws IOException {
    return SCHEMA.event(List.of(0), order(text), 0);
  }

  @Test
  void everyKindOfFieldGivesItsValue() throws IOException {
    assertThat(event(FULL).fields().values())
        .containsEntry("price", 1.5)
        .containsEntry("age", 0L)
        .containsEntry("city", "Oslo")
        .containsEntry("kind", "RUSH")
        .containsEntry("user.id", 7L)
        .containsEntry("user.rank", null)
        .containsEntry("tip", 0.0)
        .containsEntry("at", 86_400_005L)
        .containsEntry("sizes.0", -1L)
        .containsEntry("sizes.1", 2L)
        .containsEntry("names.4294967295", "x")
        .containsEntry("names.1", "")
        .containsEntry("card", null)
        .containsEntry("cash", false)
        .containsEntry("big", "18446744073709551615")
        .containsEntry("wide", 4_294_967_295L)
        .containsEntry("ratio", (double) 0.1f)
        .containsEntry("total", 20.0)
        .containsEntry("day", 2L)
        .containsEntry("extra.a.0", 2.0)
        .containsEntry("extra.a.1", null);
  }

  @Test
  void aCategoryGetsTimesAsTextAndFloatsInTheirShortestForm() throws IOException {
    assertThat(EventToJson.of(event(FULL)).toString())
        .contains(
            "\"at\":\"1970-01-02T00:00:00.005Z\"",
            "\"day\":\"1970-01-03\"",
            "\"ratio\":0.1,",
            "\"sizes\":[-1,2]",
            "\"user\":{\"id\":7}");
  }

  @Test
  void anAbsentFieldIsItsDefaultUnlessItHasPresence() throws InterruptedException {
    assertThat(decoder.decode("t", new byte[0], framed("00")).fields().values())
        .containsEntry("price", 0.0)
        .containsEntry("city", "")
        .containsEntry("kind", "PLAIN")
        .containsEntry("age", null)
        .containsEntry("user", null)
        .containsEntry("tip", null)
        .containsEntry("at", null)
        .containsEntry("cash", null);
  }

  @Test
  void aRepeatedFieldIsReadPackedOrNotAndAnUnnamedEnumAsItsNumber() throws InterruptedException {
    assertThat(decode("00" + "42020104" + "4006" + "2009").fields().values())
        .containsAllEntriesOf(Map.of("sizes.0", -1L, "sizes.1", 2L, "sizes.2", 3L, "kind", "9"));
  }

  @Test
  void theIndexesChooseTheMessageInTheValueOrInTheHeader() throws InterruptedException {
    assertThat(decode("0202" + "0805").fields().values()).isEqualTo(Map.of("amount", 5L));
    assertThat(decode("040000" + "0805").fields().values()).isEqualTo(Map.of("count", 5L));
    assertThat(decode("0101" + "0805").fields().values()).isEqualTo(Map.of("amount", 5L));
    assertThat(decoder.decode("t", new byte[] {8, 5}, framed("0202")).fields().values())
        .isEqualTo(Map.of("amount", 5L));
  }

  @ParameterizedTest
  @CsvSource({
    "'', message indexes",
    "0204, no message at the indexes [2]",
    "000805, the field \"price\" holds a value that its type does not have",
    "000900, does not fit its Protobuf message"
  })
  void bytesThatDoNotFitAreRefused(String hex, String reason) {
    assertThatThrownBy(() -> decode(hex).fields())
        .isInstanceOf(BadEventException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void sizeAndNestingHaveLimits() {
    Descriptor type = SCHEMA.message(List.of(0));
    DynamicMessage deep = DynamicMessage.getDefaultInstance(type);
    for (int level = 0; level < 150; level++) {
      deep = DynamicMessage.newBuilder(type).setField(type.findFieldByName("parent"), deep).build();
    }
    byte[] nested = deep.toByteArray();

    assertThatThrownBy(() -> SCHEMA.event(List.of(0), nested, 0))
        .isInstanceOf(BadEventException.class)
        .hasMessageContaining("nesting");
    assertThatThrownBy(
            () -> SCHEMA.event(List.of(0), new byte[ProtobufEvent.LARGEST_MESSAGE + 1], 0))
        .hasMessageEndingWith("the limit is 2097152");
    assertThatThrownBy(() -> ProtobufSchema.parse("message A {".repeat(100_000), Map.of()))
        .isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void aSchemaMayBeADescriptorInBase64() throws IOException {
    String descriptor =
        Base64.getEncoder().encodeToString(ProtoText.parse("e", EVENTS).toByteArray());

    ProtobufSchema schema = ProtobufSchema.parse(descriptor, Map.of("user.proto", USER));

    assertThat(schema.event(List.of(0), order(FULL), 0).fields().values())
        .isEqualTo(event(FULL).fields().values());
  }

  @Test
  void aSchemaThatCannotBeUsedSaysWhy() {
    assertThatThrownBy(() -> ProtobufSchema.parse(EVENTS, Map.of()))
        .hasMessageContainingAll("people.User", "as a reference");
    assertThatThrownBy(() -> ProtobufSchema.parse("import \"a\";", Map.of("a", "import \"a\";")))
        .hasMessage("a imports itself");
    assertThatThrownBy(
            () -> ProtobufSchema.parse("message A { optional group G = 1 {} }", Map.of()))
        .hasMessageContaining("has a group");
  }

  @Test
  void anyDamageGivesAnEventOrARefusal() throws Exception {
    var random = new SplittableRandom(1);
    byte[] whole = framed("00" + HexFormat.of().formatHex(order(FULL)));
    int refused = 0;
    for (int round = 0; round < 4000; round++) {
      byte[] value =
          Arrays.copyOf(
              whole, whole.length - (round % 4 == 0 ? random.nextInt(whole.length - 6) : 0));
      for (int changes = random.nextInt(3); changes >= 0; changes--) {
        value[random.nextInt(ID.length, value.length)] = (byte) random.nextInt(256);
      }
      try {
        EventToJson.of(decoder.decode("t", value, null));
      } catch (BadEventException refusal) {
        assertThat(refusal.getMessage()).doesNotContain("\n");
        refused++;
      }
    }
    assertThat(refused).isBetween(400, 3960);
  }

  @Test
  void anyDamagedSchemaIsUsableOrRefused() throws IOException {
    var random = new SplittableRandom(2);
    byte[] value = order(FULL);
    int read = 0;
    for (int round = 0; round < 600; round++) {
      char[] text = EVENTS.toCharArray();
      text[random.nextInt(text.length)] = text[random.nextInt(text.length)];
      ProtobufSchema schema;
      try {
        schema = ProtobufSchema.parse(new String(text), Map.of("user.proto", USER));
      } catch (IllegalArgumentException unusable) {
        continue;
      }
      try {
        read += schema.event(List.of(0), value, 0).fields().values().isEmpty() ? 0 : 1;
      } catch (BadEventException refusal) {
        assertThat(refusal.kind()).isEqualTo(BadEventException.Kind.MALFORMED);
      }
    }
    assertThat(read).isBetween(40, 560);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "calendar_period CalendarPeriod",
        "color Color",
        "date Date",
        "datetime DateTime",
        "dayofweek DayOfWeek",
        "decimal Decimal",
        "expr Expr",
        "fraction Fraction",
        "interval Interval",
        "latlng LatLng",
        "localized_text LocalizedText",
        "money Money",
        "month Month",
        "phone_number PhoneNumber",
        "postal_address PostalAddress",
        "quaternion Quaternion",
        "timeofday TimeOfDay"
      })
  void everyFileOfGoogleTypeNeedsNoReference(String fileAndType) {
    ProtobufSchema schema =
        ProtobufSchema.parse(
            "syntax = \"proto3\"; import \"google/type/%s.proto\"; message E { google.type.%s a = 1; int32 n = 2; }"
                .formatted((Object[]) fileAndType.split(" ")),
            Map.of());

    assertThat(schema.event(List.of(0), new byte[] {16, 7}, 0).fields().values())
        .containsEntry("n", 7L);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"2023 | | false", "2024 | option features.field_presence = IMPLICIT; | true"})
  void anEditionsFieldIsMissingOrItsDefaultByItsPresence(
      int year, String option, boolean isImplicit) {
    String text =
        """
        // The events.
        edition = "%d";
        %s
        export message E {
          reserved old, older;
          int32 plain = 1;
          int32 implicit = 2 [features.field_presence = IMPLICIT];
          int32 explicit = 3 [features = {field_presence: EXPLICIT}, default = 5];
          repeated int32 sizes = 4;
          oneof pay { int32 card = 5; }
        }
        """
            .formatted(year, option == null ? "" : option);

    assertThat(
            ProtobufSchema.parse(text, Map.of())
                .event(List.of(0), new byte[] {34, 1, 9}, 0)
                .fields()
                .values())
        .containsEntry("plain", isImplicit ? 0L : null)
        .containsEntry("implicit", 0L)
        .containsEntry("explicit", null)
        .containsEntry("sizes.0", 9L)
        .containsEntry("card", null);
  }
}
