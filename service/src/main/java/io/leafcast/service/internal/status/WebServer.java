package io.leafcast.service.internal.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Threads;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.LocalConnector;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.Fields;
import org.eclipse.jetty.util.component.LifeCycle;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jspecify.annotations.Nullable;

/**
 * A service's HTTP server: {@code /metrics}, {@code /health}, {@code /ready}, its pages and its
 * API.
 */
public final class WebServer implements AutoCloseable {
  private static final int BACKLOG = 1024;
  private static final int MOST_CONNECTIONS = 2048;
  private static final int SPARE_THREADS = 64;

  /** Longer than a load balancer's usual minute, so that this side is not the one to hang up. */
  private static final Duration IDLE = Duration.ofSeconds(75);

  private static final Duration IDLE_WHEN_FULL = Duration.ofSeconds(1);
  private static final Duration TIME_TO_DRAIN = Duration.ofSeconds(15);
  private static final Set<String> PROBES = Set.of("/health", "/ready", "/metrics");

  /** Answers the requests for one page. */
  public interface Route {
    Page answer(Map<String, String> query);
  }

  private final Server server =
      new Server(new QueuedThreadPool(ApiExchange.MOST_AT_WORK + SPARE_THREADS));
  private final GracefulHandler graceful = new GracefulHandler(new Dispatcher());
  private final LocalConnector inside = new LocalConnector(server);
  private final ApiExchange.Load load = new ApiExchange.Load();
  private final String scheme;
  private final InetSocketAddress bound;
  private final Access access;
  private final ServiceMetrics metrics;
  private final Map<String, Route> routes;
  private final @Nullable Api api;

  /** Starts serving, with no token and no TLS. */
  public WebServer(String host, int port, Status status) {
    this(new Listening(host, port), status);
  }

  /** Starts serving. */
  public WebServer(Listening listening, Status status) {
    scheme = listening.keystore() == null ? "http" : "https";
    ServerConnector connector = connector(listening.keystore());
    bound = bind(connector, listening);
    access = new Access(bound.getAddress().isLoopbackAddress(), listening.token());
    api = status.api();
    metrics = new ServiceMetrics(status::sample);
    status.register(metrics);
    routes = new HashMap<>(status.routes());
    routes.put("/health", query -> Page.text(200, "alive"));
    routes.put(
        "/ready",
        query ->
            status.isReady() && !graceful.isShutdown()
                ? Page.text(200, "ready")
                : Page.text(503, status.notReadyText()));
    routes.put(
        "/metrics",
        query ->
            new Page(
                200, "text/plain; version=0.0.4; charset=utf-8", metrics.scrape().getBytes(UTF_8)));
    var limit = new NetworkConnectionLimit(MOST_CONNECTIONS, connector);
    limit.setEndPointIdleTimeout(IDLE_WHEN_FULL.toMillis());
    server.addBean(limit);
    server.addConnector(connector);
    server.setHandler(graceful);
    server.setErrorHandler(this::writeError);
    if (api != null) {
      server.addConnector(inside);
      api.warmUpBy(this::postInside);
    }
    LifeCycle.start(server);
  }

  public String address() {
    String host =
        bound.getAddress().isAnyLocalAddress() ? "localhost" : bound.getAddress().getHostAddress();
    return scheme + "://" + (host.contains(":") ? "[" + host + "]" : host) + ":" + bound.getPort();
  }

  /** Refuses new requests, and waits for those in flight. */
  public void drain() {
    graceful
        .shutdown()
        .copy()
        .completeOnTimeout(null, TIME_TO_DRAIN.toMillis(), TimeUnit.MILLISECONDS)
        .join();
  }

  @Override
  public void close() {
    // An interrupt, as from Ctrl-C, would end Jetty's wait for its threads with an exception.
    Threads.despiteInterrupt(() -> LifeCycle.stop(server));
    metrics.close();
  }

  static void write(Page page, Response response, Callback done) {
    response.setStatus(page.status());
    HttpFields.Mutable headers =
        response
            .getHeaders()
            .put("Content-Type", page.type())
            .put("X-Content-Type-Options", "nosniff")
            .put("Cache-Control", "no-store");
    if (page.type().startsWith("text/")) {
      headers.put(
          "Content-Security-Policy",
          "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'");
    }
    page.headers().forEach(headers::put);
    response.write(true, ByteBuffer.wrap(page.body()), done);
  }

  private ServerConnector connector(Listening.@Nullable Keystore keystore) {
    var http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // A probe calls by an address, which the certificate does not name.
    Optional.ofNullable(keystore)
        .ifPresent(given -> http.addCustomizer(new SecureRequestCustomizer(false)));
    var connector =
        new ServerConnector(
            server,
            1,
            1,
            AbstractConnectionFactory.getFactories(
                keystore == null ? null : tls(keystore), new HttpConnectionFactory(http)));
    connector.setIdleTimeout(IDLE.toMillis());
    return connector;
  }

  private static SslContextFactory.Server tls(Listening.Keystore keystore) {
    try {
      KeyStore keys =
          KeyStore.getInstance(keystore.file().toFile(), keystore.password().toCharArray());
      boolean hasKey = false;
      for (String alias : Collections.list(keys.aliases())) {
        hasKey |= keys.isKeyEntry(alias);
      }
      if (!hasKey) {
        throw new IOException("it holds no private key");
      }
      var tls = new SslContextFactory.Server();
      tls.setKeyStore(keys);
      tls.setKeyStorePassword(keystore.password());
      return tls;
    } catch (IOException | GeneralSecurityException | IllegalArgumentException unusable) {
      throw new LeafcastException(
          "cannot use the keystore %s (%s); give a PKCS #12 file with a key and its certificate, and its password"
              .formatted(keystore, unusable.getMessage()),
          unusable);
    }
  }

  private static InetSocketAddress bind(ServerConnector connector, Listening listening) {
    try {
      ServerSocketChannel channel = ServerSocketChannel.open();
      try {
        channel.socket().bind(new InetSocketAddress(listening.host(), listening.port()), BACKLOG);
        connector.open(channel);
        return (InetSocketAddress) channel.getLocalAddress();
      } catch (IOException | IllegalArgumentException refused) {
        channel.close();
        throw refused;
      }
    } catch (IOException | IllegalArgumentException failure) {
      throw new LeafcastException(
          "cannot listen on %s (%s); give another --port or --host"
              .formatted(listening, failure.getMessage()),
          failure);
    }
  }

  private void postInside(String target, byte[] body) {
    byte[] head =
        "POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Type: %s\r\nContent-Length: %d\r\nConnection: close\r\n\r\n"
            .formatted(target, Page.JSON, body.length)
            .getBytes(UTF_8);
    try {
      inside.getResponse(ByteBuffer.allocate(head.length + body.length).put(head).put(body).flip());
    } catch (Exception failure) {
      throw new LeafcastException("the server cannot call itself", failure);
    }
  }

  /**
   * Jetty's own refusals: of a request that is malformed, that has failed, or that comes too late.
   */
  private boolean writeError(Request request, Response response, Callback done) {
    int status = response.getStatus();
    String reason =
        switch (status) {
          case 503 -> "this server is stopping; try another";
          case 400 ->
              "the request is malformed; check its headers, and the percent-encoding of its path"
                  + " and query";
          default -> HttpStatus.getMessage(status);
        };
    String path = Objects.requireNonNullElse(request.getHttpURI().getPath(), "");
    write(
        api != null && api.has(path)
            ? api.refusal(path, status, reason)
            : Page.text(status, reason),
        response,
        done);
    return true;
  }

  private final class Dispatcher extends Handler.Abstract {
    @Override
    public boolean handle(Request request, Response response, Callback done) {
      String path = Request.getPathInContext(request);
      if (api == null || !api.has(path)) {
        write(page(request, path), response, done);
        return true;
      }
      Access.Denial denial =
          inside.equals(request.getConnectionMetaData().getConnector())
              ? null
              : access.denial(
                  request.getHeaders(),
                  api.isProbe(path) ? Access.Exposure.HEALTH : Access.Exposure.WRITES);
      if (denial == null) {
        new ApiExchange(api, load, request, response, done).run();
      } else {
        write(
            challenging(api.refusal(path, denial.status(), denial.reason()), "Bearer"),
            response,
            done);
      }
      return true;
    }
  }

  private Page page(Request request, String path) {
    if (!request.getMethod().matches("GET|HEAD")) {
      return Page.text(
              405, "only GET is served here" + (api == null ? "" : "; events go to /v1/score"))
          .with("Allow", "GET, HEAD");
    }
    Access.Denial denial =
        access.denial(
            request.getHeaders(),
            PROBES.contains(path) ? Access.Exposure.HEALTH : Access.Exposure.READS);
    if (denial != null) {
      return challenging(Page.text(denial.status(), denial.reason()), "Basic");
    }
    return routes
        .getOrDefault(
            path,
            query ->
                Page.text(
                    404,
                    "there is no such page; there are "
                        + (api == null ? "" : "/openapi.json, ")
                        + "/metrics, /health and /ready"))
        .answer(query(request));
  }

  private static Page challenging(Page denial, String scheme) {
    return denial.status() == 401
        ? denial.with("WWW-Authenticate", scheme + " realm=\"leafcast\"")
        : denial;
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
