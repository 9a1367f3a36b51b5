package io.leafcast.serve.internal.inference;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.serve.internal.decision.ModelInputs;
import io.leafcast.serve.internal.decision.Refusal;
import io.leafcast.serve.internal.decision.ScoreRequest;
import io.leafcast.serve.internal.decision.ServeSession;
import io.leafcast.service.internal.status.Api;
import io.leafcast.service.internal.status.Page;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Health, metadata and {@code infer}. The model's name is the pipeline's, and its releases choose
 * the version.
 */
public final class InferenceRoutes {
  private static final Pattern MODEL =
      Pattern.compile(
          "/v2/models/(?<name>[^/]+)(/versions/(?<version>[^/]+))?(?<action>/ready|/infer|/?)");
  private static final ObjectMapper JSON = new ObjectMapper();

  private final String name;
  private final Function<Boolean, ServeSession> sessions;
  private final BooleanSupplier isReady;

  /** {@code sessions} is told whether the request writes to the log. */
  public InferenceRoutes(
      String name, Function<Boolean, ServeSession> sessions, BooleanSupplier isReady) {
    this.name = name;
    this.sessions = sessions;
    this.isReady = isReady;
  }

  public static boolean has(String path) {
    return path.equals("/v2") || path.startsWith("/v2/");
  }

  public static boolean isProbe(String path) {
    return path.equals("/v2/health/live") || path.equals("/v2/health/ready");
  }

  public static boolean isInfer(String path) {
    return has(path) && path.endsWith("/infer");
  }

  public Page answer(Api.Call call) throws InterruptedException {
    return switch (call.path()) {
      case "/v2", "/v2/" -> {
        ObjectNode server =
            JSON.createObjectNode()
                .put("name", "leafcast")
                .put(
                    "version",
                    Objects.requireNonNullElse(
                        InferenceRoutes.class.getPackage().getImplementationVersion(), "unknown"));
        server.putArray("extensions").add("binary_tensor_data");
        yield Page.json(server);
      }
      case "/v2/health/live" -> Page.json("{\"live\":true}");
      case "/v2/health/ready" -> readiness(JSON.createObjectNode());
      default -> ofModel(call);
    };
  }

  private Page ofModel(Api.Call call) throws InterruptedException {
    Matcher path = MODEL.matcher(call.path());
    if (!path.matches() || !path.group("name").equals(name)) {
      throw new Refusal(404, "there is no such model or route; this server has /v2/models/" + name);
    }
    String action = path.group("action");
    if (path.group("version") != null) {
      requireVersion(path.group("version"), action.equals("/infer"));
    }
    return switch (action) {
      case "/ready" -> readiness(JSON.createObjectNode().put("name", name));
      case "/infer" -> infer(call);
      default -> Page.json(metadata(sessions.apply(false).live()));
    };
  }

  private void requireVersion(String version, boolean isToAnswer) {
    List<String> serving = versions(sessions.apply(false).live());
    if (!serving.contains(version) || (isToAnswer && serving.size() > 1)) {
      throw new Refusal(
          404,
          "the releases choose the version, which is now %s; leave the version out of the path"
              .formatted(String.join(" or ", serving)));
    }
  }

  private Page readiness(ObjectNode json) {
    boolean ready = isReady.getAsBoolean();
    return new Page(
        ready ? 200 : Refusal.UNAVAILABLE,
        Page.JSON,
        json.put("ready", ready).toString().getBytes(UTF_8));
  }

  private ObjectNode metadata(ServeSession.Live live) {
    ObjectNode model = JSON.createObjectNode().put("name", name).put("platform", "leafcast");
    versions(live).forEach(model.putArray("versions")::add);
    ArrayNode inputs = model.putArray("inputs");
    for (ModelInputs.Input input : ModelInputs.of(live.model(), live.layout())) {
      inputs
          .addObject()
          .put("name", input.name())
          .put("datatype", (input.isNumber() ? Datatype.FP64 : Datatype.BYTES).name())
          .putArray("shape")
          .add(-1);
    }
    model
        .putArray("outputs")
        .addAll(Stream.of(OutputTensor.values()).map(output -> output.describe(-1, -1)).toList());
    return model;
  }

  private Page infer(Api.Call call) throws InterruptedException {
    var request = new InferRequest(call.body(), call.headers().apply(InferRequest.JSON_LENGTH));
    List<OutputTensor> outputs =
        request.outputs.isEmpty()
            ? OutputTensor.USUAL
            : request.outputs.keySet().stream().map(OutputTensor::named).toList();
    // Clients add parameters of their own, which are no mistake.
    var parameters = new HashMap<>(request.parameters);
    parameters.keySet().retainAll(ScoreRequest.PARAMETERS);
    parameters.putAll(call.query());
    EventLayout layout = sessions.apply(false).live().layout();
    var events =
        ScoreRequest.of(
            request.rows(),
            row -> ModelInputs.enveloped(request.row(row), layout).getBytes(UTF_8),
            parameters);
    var scores = new ArrayList<JsonNode>();
    try {
      for (byte[] score : sessions.apply(events.isLogged()).score(events, call.startNanos())) {
        scores.add(JSON.readTree(score));
      }
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return response(request, outputs, scores);
  }

  private Page response(InferRequest request, List<OutputTensor> outputs, List<JsonNode> scores) {
    ObjectNode json = JSON.createObjectNode().put("model_name", name);
    List<String> versions =
        scores.stream().map(score -> score.path("version").asText()).distinct().toList();
    if (versions.size() == 1) {
      json.put("model_version", versions.get(0));
    }
    if (request.id != null) {
      json.put("id", request.id);
    }
    int trees = scores.stream().mapToInt(score -> score.path("leaves").size()).max().orElse(0);
    var binary = new ByteArrayOutputStream();
    for (OutputTensor output : outputs) {
      ObjectNode tensor = output.describe(scores.size(), trees);
      json.withArrayProperty("outputs").add(tensor);
      ArrayNode elements = output.elements(scores, trees);
      if (Boolean.parseBoolean(
          request
              .outputs
              .getOrDefault(output.word, Map.of())
              .getOrDefault(
                  "binary_data", request.parameters.getOrDefault("binary_data_output", "")))) {
        int before = binary.size();
        elements.forEach(element -> binary.writeBytes(output.type.bytesOf(element)));
        tensor.putObject("parameters").put("binary_data_size", binary.size() - before);
      } else {
        tensor.set("data", elements);
      }
    }
    Page page = Page.json(json);
    return binary.size() == 0
        ? page
        : new Page(
                200,
                "application/octet-stream",
                ByteBuffer.allocate(page.body().length + binary.size())
                    .put(page.body())
                    .put(binary.toByteArray())
                    .array())
            .with(InferRequest.JSON_LENGTH, Integer.toString(page.body().length));
  }

  private static List<String> versions(ServeSession.Live live) {
    return Stream.concat(Stream.of(live.selection()), Stream.ofNullable(live.selection().canary()))
        .map(each -> Integer.toString(each.version()))
        .distinct()
        .toList();
  }
}
