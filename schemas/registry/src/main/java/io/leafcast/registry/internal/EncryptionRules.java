package io.leafcast.registry.internal;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.schemas.internal.wire.WriterSchema;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds the fields that a schema's rule set encrypts. A rule names tags, and a field gets those in
 * the schema's text or in its metadata. A rule with no tags takes every field.
 */
final class EncryptionRules {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern PROTOBUF_FIELD =
      Pattern.compile(
          "(\\w++)\\s*+=\\s*+\\d++\\s*+(\\[(?:[^;\"]++|\"(?:[^\"\\\\]++|\\\\.)*+\")*+);");

  private final Set<String> tags = new HashSet<>();
  private final Set<String> patterns = new HashSet<>();

  private EncryptionRules() {}

  /** Whether a rule of the registry's entry encrypts anything. */
  static boolean exist(JsonNode entry) {
    return active(entry).findAny().isPresent();
  }

  /**
   * Returns the schema under the entry's rules. {@code texts} are its own and those that it refers
   * to.
   */
  static WriterSchema over(WriterSchema schema, JsonNode entry, Stream<String> texts) {
    if (active(entry).anyMatch(rule -> !rule.path("type").asText().equals("ENCRYPT"))) {
      return new WriterSchema.Unusable(
          "a rule of its schema encrypts the whole event, and Leafcast has no key; score a topic in"
              + " which it is decrypted");
    }
    var rules = new EncryptionRules();
    active(entry)
        .forEach(
            rule -> {
              rule.path("tags").forEach(tag -> rules.tags.add(tag.asText()));
              if (rule.path("tags").isEmpty()) {
                rules.patterns.add(".*");
              }
            });
    entry.at("/metadata/tags").properties().stream()
        .filter(path -> rules.hasATag(path.getValue()))
        .forEach(path -> rules.addPath(path.getKey()));
    texts.forEach(rules::addTagged);
    Pattern names = Pattern.compile(String.join("|", rules.patterns));
    return new WriterSchema.Encrypting(schema, name -> names.matcher(name).matches());
  }

  private static Stream<JsonNode> active(JsonNode entry) {
    return entry
        .path("ruleSet")
        .valueStream()
        .flatMap(JsonNode::valueStream)
        .filter(
            rule ->
                rule.path("type").asText().startsWith("ENCRYPT")
                    && !rule.path("disabled").asBoolean());
  }

  /** A path such as "**.ssn" has wildcards, and ends in the field's own name. */
  private void addPath(String path) {
    patterns.add(
        Pattern.quote(path.substring(path.lastIndexOf('.') + 1))
            .replaceAll("\\*+", "\\\\E.*\\\\Q")
            .replace("?", "\\E.\\Q"));
  }

  private void addTagged(String text) {
    try {
      addTagged("", JSON.readTree(text));
    } catch (JsonProcessingException protobuf) {
      if (!text.contains(";")) {
        // Its options cannot be read from a descriptor in Base64.
        patterns.add(".*");
      }
      PROTOBUF_FIELD
          .matcher(text)
          .results()
          .filter(field -> tags.stream().anyMatch(tag -> field.group(2).contains('"' + tag + '"')))
          .forEach(field -> patterns.add(field.group(1)));
    }
  }

  /** An Avro field has its name, and a property of JSON Schema stands under it. */
  private void addTagged(String key, JsonNode node) {
    if (hasATag(node.path("confluent:tags"))) {
      patterns.add(Pattern.quote(key.isEmpty() ? node.path("name").asText() : key));
    }
    if (node.isArray()) {
      node.forEach(item -> addTagged("", item));
    }
    node.properties().forEach(each -> addTagged(each.getKey(), each.getValue()));
  }

  private boolean hasATag(JsonNode list) {
    return list.valueStream().anyMatch(tag -> tags.contains(tag.asText()));
  }
}
