package io.leafcast.serve.internal.routes;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.serve.internal.decision.Refusal;
import io.leafcast.serve.internal.decision.ScoreRequest;
import io.leafcast.serve.internal.decision.ServeMeters;
import io.leafcast.serve.internal.decision.ServeSession;
import io.leafcast.serve.internal.inference.InferenceRoutes;
import io.leafcast.service.internal.status.Api;
import io.leafcast.service.internal.status.Page;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends each request to its route, and gives each refusal its form. */
public final class Routes implements Api {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);
  public static final String SCORE = "/v1/score";
  private static final String LABELS = "/v1/labels";
  private static final String OPEN_API = "/openapi.json";
  private static final Pattern JSON_TYPE =
      Pattern.compile("(?i)application/([\\w.-]+\\+)?json\\s*(;.*)?");
  private static final Map<Integer, String> TITLES =
      Map.ofEntries(
          Map.entry(400, "Bad Request"),
          Map.entry(409, "Conflict"),
          Map.entry(401, "Unauthorized"),
          Map.entry(403, "Forbidden"),
          Map.entry(404, "Not Found"),
          Map.entry(405, "Method Not Allowed"),
          Map.entry(408, "Request Timeout"),
          Map.entry(413, "Content Too Large"),
          Map.entry(415, "Unsupported Media Type"),
          Map.entry(500, "Internal Server Error"),
          Map.entry(Refusal.UNAVAILABLE, "Service Unavailable"));

  private final String name;
  private final Server server;
  private final ServeMeters meters;
  private final InferenceRoutes inference;
  private volatile BiConsumer<String, byte[]> post = (target, body) -> {};

  /** What the routes need of the running server. */
  public interface Server {
    /** Throws a {@link Refusal} while there is none. A what-if may come before the code is warm. */
    ServeSession session(boolean isLogging);

    boolean isReady();
  }

  public Routes(String name, Server server, ServeMeters meters) {
    this.name = name;
    this.server = server;
    this.meters = meters;
    inference = new InferenceRoutes(name, server::session, server::isReady);
  }

  @Override
  public boolean has(String path) {
    return path.startsWith("/v1/") || path.equals(OPEN_API) || InferenceRoutes.has(path);
  }

  @Override
  public boolean isProbe(String path) {
    return InferenceRoutes.isProbe(path);
  }

  @Override
  public Page answer(Call call) {
    Page page;
    try {
      page = route(call);
    } catch (Refusal refusal) {
      page = page(call.path(), refusal);
    } catch (InterruptedException stopping) {
      page =
          page(
              call.path(),
              new Refusal(Refusal.UNAVAILABLE, "this server is stopping; try another")
                  .after(Refusal.Logged.UNKNOWN, List.of()));
    } catch (RuntimeException failure) {
      LOG.warn("A request has failed: {}", KafkaFailures.describe(failure));
      LOG.debug("The failure in full", failure);
      page =
          page(
              call.path(),
              new Refusal(500, "an unexpected failure; see the server's log")
                  .after(Refusal.Logged.UNKNOWN, List.of()));
    }
    if (call.method().equals("POST")) {
      meters.count(page.status());
      if (!call.path().equals(LABELS)) {
        meters.time(ServeMeters.Step.REQUEST, System.nanoTime() - call.startNanos());
      }
    }
    return page;
  }

  @Override
  public Page refusal(String path, int status, String reason) {
    meters.count(status);
    return page(
        path,
        new Refusal(status, reason)
            .after(status == 500 ? Refusal.Logged.UNKNOWN : Refusal.Logged.NO, List.of()));
  }

  @Override
  public void warmUpBy(BiConsumer<String, byte[]> way) {
    post = way;
  }

  /** Posts an event as a what-if, through the whole server. */
  public void rehearse(byte[] event) {
    post.accept(SCORE + "?log=false", event);
  }

  private Page route(Call call) throws InterruptedException {
    String path = call.path();
    if (!path.equals(SCORE)
        && !path.equals(LABELS)
        && !path.equals(OPEN_API)
        && !InferenceRoutes.has(path)) {
      throw new Refusal(404, "there is no such route; there are /v1/score and /v1/labels");
    }
    boolean isPosted = takesPost(path);
    if (isPosted != call.method().equals("POST")
        || !(isPosted || call.method().matches("GET|HEAD"))) {
      throw new Refusal(405, "this route takes only " + (isPosted ? "POST" : "GET"));
    }
    if (isPosted) {
      requireJson(call);
    }
    return switch (path) {
      case SCORE -> score(call);
      case LABELS -> labels(call);
      case OPEN_API -> Page.json(OpenApi.of(name, server.session(false).live()));
      default -> inference.answer(call);
    };
  }

  private Page score(Call call) throws InterruptedException {
    JsonItems events = JsonItems.of(call.body());
    var request = ScoreRequest.of(events.items().size(), events.items()::get, call.query());
    try {
      return new Page(
          200,
          Page.JSON,
          events.join(server.session(request.isLogged()).score(request, call.startNanos())));
    } catch (Refusal refusal) {
      throw events.isArray() ? refusal : refusal.at(-1);
    }
  }

  private Page labels(Call call) throws InterruptedException {
    if (!call.query().isEmpty()) {
      throw Refusal.bad("this route has no parameters, and always logs");
    }
    JsonItems labels = JsonItems.of(call.body());
    try {
      server.session(true).addLabels(labels.items(), call.startNanos());
    } catch (Refusal refusal) {
      throw labels.isArray() ? refusal : refusal.at(-1);
    }
    return Page.json("{\"labels\":" + labels.items().size() + "}\n");
  }

  private static boolean takesPost(String path) {
    return path.equals(SCORE) || path.equals(LABELS) || InferenceRoutes.isInfer(path);
  }

  /**
   * Another site's form cannot send these types. Triton's client names none, and is told from a
   * page by having no Origin.
   */
  private static void requireJson(Call call) {
    String type = Objects.requireNonNullElse(call.headers().apply("Content-Type"), "");
    if (!JSON_TYPE.matcher(type).matches()
        && !(InferenceRoutes.has(call.path())
            && (type.isEmpty() || type.equals("application/octet-stream")))) {
      throw new Refusal(
          415, "the body must be JSON; send the header Content-Type: application/json");
    }
    if (!Objects.requireNonNullElse(call.headers().apply("Content-Encoding"), "identity")
        .equalsIgnoreCase("identity")) {
      throw new Refusal(415, "the body is compressed; send it as it is");
    }
  }

  /** Problem details by RFC 9457. The Open Inference Protocol has a form of its own. */
  private static Page page(String path, Refusal refusal) {
    int status = refusal.status();
    String outcome =
        switch (refusal.logged()) {
          case YES -> ". It was logged.";
          case NO -> ". Nothing was logged.";
          case UNKNOWN -> ". It may have been logged.";
        };
    String detail =
        refusal.reason()
            + (takesPost(path) && (status >= 500 || refusal.logged() != Refusal.Logged.NO)
                ? outcome
                : "");
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    boolean isInference = InferenceRoutes.has(path);
    if (isInference) {
      json.put(
          "error",
          (refusal.index().isEmpty() ? "" : "row " + refusal.index().getAsInt() + ": ") + detail);
    } else {
      json.put("type", "about:blank")
          .put("title", TITLES.getOrDefault(status, "Refused"))
          .put("status", status)
          .put("detail", detail);
      refusal.index().ifPresent(index -> json.put("index", index));
    }
    json.put(
        "logged",
        refusal.logged() == Refusal.Logged.UNKNOWN
            ? null
            : (Boolean) (refusal.logged() == Refusal.Logged.YES));
    refusal.positions().forEach(position -> json.withArrayProperty("positions").add(position));
    var page =
        new Page(
            status,
            isInference ? Page.JSON : "application/problem+json",
            (json + "\n").getBytes(UTF_8));
    return status == Refusal.UNAVAILABLE
        ? page.with("Retry-After", "1")
        : status == 405 ? page.with("Allow", takesPost(path) ? "POST" : "GET, HEAD") : page;
  }
}
