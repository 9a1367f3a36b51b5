package io.leafcast.registry.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.envelope.EventRoot;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.schemas.internal.wire.SchemaId;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The entries have the form in which Confluent's registry returns data contracts. */
class EncryptionRulesTest {
  private static final String SECRET = Base64.getEncoder().encodeToString(new byte[33]);
  private static final String RULE =
      "{'domainRules':[{'name':'r','kind':'TRANSFORM','mode':'WRITEREAD','type':'ENCRYPT','tags':['PII']}]}";
  private static final String AVRO =
      "{'type':'record','name':'E','fields':[{'name':'email','type':'string'%s},{'name':'hash','type':'string','confluent:tags':['OTHER']}]}";

  private static Event event(String type, String schema, String rules, String tags)
      throws Exception {
    var json = new ObjectMapper();
    ObjectNode entry =
        json.createObjectNode().put("schemaType", type).put("schema", schema.replace('\'', '"'));
    entry.set("ruleSet", json.readTree(rules.replace('\'', '"')));
    entry.putObject("metadata").set("tags", json.readTree(tags.replace('\'', '"')));
    var value = new AvroOutput().writeFixed(new SchemaId.Serial(1).prefix());
    switch (type) {
      case "AVRO" -> value.writeString(SECRET).writeString(SECRET);
      case "JSON" ->
          value.writeFixed(
              json.writeValueAsBytes(
                  Map.of(
                      "email", SECRET, "hash", SECRET, "shop", Map.of("email", "a@example.com"))));
      default -> value.writeFixed(("\0\n," + SECRET + "\u0012," + SECRET).getBytes(UTF_8));
    }
    try (var server = new ScriptedRegistry(null);
        var registry = SchemaRegistry.failingFast(new RegistrySettings(server.url(), Map.of()))) {
      server.replies.put("/schemas/ids/1", new ScriptedRegistry.Reply(200, entry.toString()));
      return new EventDecoder(registry).decode("t", value.toByteArray(), null);
    }
  }

  private static void read(Event event, String field) {
    var fields = new FlatFields();
    event.read(
        FieldPaths.of(List.of(field)),
        new FieldSink() {
          @Override
          public void setText(int index, String text) {
            fields.put(field, text);
          }

          @Override
          public void setMissing(int index) {}

          @Override
          public void setDecimal(int index, String literal) {}

          @Override
          public void setLong(int index, long value) {}

          @Override
          public void setDouble(int index, double value) {}

          @Override
          public void setBoolean(int index, boolean value) {}
        });
    assertThat(fields.values()).containsKey(field);
  }

  static Stream<Arguments> taggedEmails() {
    return Stream.of(
        Arguments.of("AVRO", AVRO.formatted(",'confluent:tags':['PII']"), "{}"),
        Arguments.of("AVRO", AVRO.formatted(""), "{'**.em*':['PII'],'E.hash':['OTHER']}"),
        Arguments.of(
            "JSON", "{'properties':{'email':{'type':'string','confluent:tags':['PII']}}}", "{}"),
        Arguments.of(
            "PROTOBUF",
            "syntax = 'proto3'; message E { string email = 1 [(confluent.field_meta) = {doc: 'a; b'"
                + " tags: ['PII']}]; string hash = 2; }",
            "{}"));
  }

  @ParameterizedTest
  @MethodSource("taggedEmails")
  void onlyAModelThatReadsTheEncryptedFieldIsRefused(String type, String schema, String tags)
      throws Exception {
    Event whole = event(type, schema, RULE, tags);

    for (Event event : List.of(whole, EventRoot.parse(".").rowOf(whole))) {
      assertThatThrownBy(() -> read(event, "email"))
          .isInstanceOf(BadEventException.class)
          .hasMessageContaining("\"email\" is encrypted");
      read(event, "hash");
      assertThat(event.fields().values()).containsEntry("email", SECRET);
    }
    if (type.equals("JSON")) {
      read(whole, "shop.email");
    }
    read(event(type, schema, RULE.replace("'name'", "'disabled':true,'name'"), tags), "email");
  }

  @Test
  void aRuleWithNoTagsTakesEveryFieldAndOneForThePayloadTheEvent() {
    assertThatThrownBy(
            () -> read(event("AVRO", AVRO.formatted(""), RULE.replace("'PII'", ""), "{}"), "hash"))
        .hasMessageContaining("is encrypted");
    assertThatThrownBy(
            () ->
                event(
                    "AVRO",
                    AVRO.formatted(""),
                    "{'encodingRules':[{'type':'ENCRYPT_PAYLOAD'}]}",
                    "{}"))
        .hasMessageContaining("encrypts the whole event");
  }
}
