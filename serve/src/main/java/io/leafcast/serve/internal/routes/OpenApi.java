package io.leafcast.serve.internal.routes;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.serve.internal.decision.ModelInputs;
import io.leafcast.serve.internal.decision.ServeSession;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The description of the routes, with the live model's columns. */
final class OpenApi {
  private static final ObjectMapper JSON = new ObjectMapper();

  private OpenApi() {}

  static JsonNode of(String name, ServeSession.Live live) {
    try (InputStream fixed = requireNonNull(OpenApi.class.getResourceAsStream("openapi.json"))) {
      JsonNode all = JSON.readTree(fixed);
      all.withObject("/info")
          .put("title", "Leafcast: " + name)
          .put("version", Integer.toString(live.selection().version()));
      all.withObject("/components/parameters/name").put("example", name);
      ObjectNode row = all.withObject("/components/schemas/Event");
      List<ModelInputs.Input> inputs = ModelInputs.of(live.model(), live.layout());
      row.putArray("examples").add(JSON.readTree(ModelInputs.example(inputs, live.layout())));
      for (String step : ModelInputs.rootPath(live.layout())) {
        row.putArray("required").add(step);
        row = row.putObject("properties").putObject(step).put("type", "object");
      }
      ObjectNode fields = row.putObject("properties");
      inputs.forEach(input -> describe(fields, input, input.description()));
      ModelInputs.ofHistory(live.model())
          .forEach(input -> describe(fields, input, "A history feature. Only a what-if gives it."));
      if (live.layout().idField() != null) {
        row.putArray("required").add(live.layout().idField());
      }
      return all;
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }

  private static void describe(ObjectNode fields, ModelInputs.Input input, String description) {
    ArrayNode types =
        fields.putObject(input.name()).put("description", description).putArray("type");
    (input.isNumber() ? types.add("number") : types.add("string").add("number").add("boolean"))
        .add("null");
  }
}
