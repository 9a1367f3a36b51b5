package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.component.LifeCycle;

/**
 * A read-only HTTP server with {@code /metrics}, {@code /health}, {@code /ready} and any more
 * routes.
 */
public final class StatusServer implements AutoCloseable {
  private static final String TEXT = "text/plain; charset=utf-8";
  private static final int BACKLOG = 512;

  /** The answer to one route. */
  public record Page(int status, String type, byte[] body) {
    public static Page json(Object json) {
      return new Page(200, "application/json", json.toString().getBytes(UTF_8));
    }

    public static Page text(int status, String text) {
      return new Page(status, TEXT, (text + "\n").getBytes(UTF_8));
    }
  }

  /** Answers the requests for one path. */
  public interface Route {
    Page answer(Map<String, String> query);
  }

  private final Server server = new Server();
  private final InetSocketAddress bound;
  private final ServiceMetrics metrics;
  private final Map<String, Route> routes;

  /** Starts serving. */
  public StatusServer(String host, int port, Status status) {
    metrics = new ServiceMetrics(status::sample);
    status.register(metrics);
    routes = new HashMap<>(status.routes());
    routes.put("/health", query -> Page.text(200, "alive"));
    routes.put(
        "/ready",
        query -> status.isReady() ? Page.text(200, "ready") : Page.text(503, "not ready"));
    routes.put(
        "/metrics",
        query ->
            new Page(
                200, "text/plain; version=0.0.4; charset=utf-8", metrics.scrape().getBytes(UTF_8)));
    var http = new HttpConfiguration();
    http.setSendServerVersion(false);
    var connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    try {
      ServerSocketChannel channel = listen(new InetSocketAddress(host, port));
      bound = (InetSocketAddress) channel.getLocalAddress();
      connector.open(channel);
    } catch (IOException | IllegalArgumentException failure) {
      metrics.close();
      throw new LeafcastException(
          "cannot listen on "
              + host
              + ":"
              + port
              + " ("
              + failure.getMessage()
              + "); give another --port or --host",
          failure);
    }
    server.addConnector(connector);
    server.setHandler(new Pages());
    LifeCycle.start(server);
  }

  public String address() {
    String host =
        bound.getAddress().isAnyLocalAddress() ? "localhost" : bound.getAddress().getHostAddress();
    return "http://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + bound.getPort();
  }

  @Override
  public void close() {
    // An interrupt, as from Ctrl-C, would end Jetty's wait for its threads with an exception.
    Threads.despiteInterrupt(() -> LifeCycle.stop(server));
    metrics.close();
  }

  private static ServerSocketChannel listen(InetSocketAddress address) throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.socket().bind(address, BACKLOG);
      return channel;
    } catch (IOException refused) {
      channel.close();
      throw refused;
    }
  }

  private final class Pages extends Handler.Abstract {
    @Override
    public boolean handle(Request request, Response response, Callback done) {
      Page page = page(request);
      response.setStatus(page.status());
      response
          .getHeaders()
          .put("Content-Type", page.type())
          .put("X-Content-Type-Options", "nosniff")
          .put("Cache-Control", "no-store")
          .put(
              "Content-Security-Policy",
              "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'");
      response.write(true, ByteBuffer.wrap(page.body()), done);
      return true;
    }
  }

  private Page page(Request request) {
    if (!request.getMethod().matches("GET|HEAD")) {
      return Page.text(405, "only GET is served");
    }
    // This guards against DNS rebinding: another site's page could otherwise read dead letters
    // through a host name that it points at loopback.
    String host = Objects.requireNonNullElse(request.getHeaders().get("Host"), "localhost");
    if (bound.getAddress().isLoopbackAddress()
        && !host.matches("(?i)(localhost|[\\d.]+|\\[[\\da-f:]+])(:\\d+)?")) {
      return Page.text(
          403,
          "this server listens on loopback, and answers only to localhost or an address; start it"
              + " with --host");
    }
    return routes
        .getOrDefault(
            Request.getPathInContext(request),
            query ->
                Page.text(404, "there is no such page; there are /metrics, /health and /ready"))
        .answer(query(request));
  }

  /** Of the values of a name, the last that is not empty stands. */
  private static Map<String, String> query(Request request) {
    var query = new HashMap<String, String>();
    for (Fields.Field field : Request.extractQueryParameters(request)) {
      field.getValues().stream()
          .filter(value -> !value.isEmpty())
          .forEach(value -> query.put(field.getName(), value));
    }
    return query;
  }
}
