package io.leafcast.benchmarks.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.harness.Spread;
import io.leafcast.benchmarks.internal.kernels.Kernels;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.benchmarks.internal.streams.Events;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Times {@code leafcast serve} with its default settings. Servers that are compared take turns, so
 * that both meet the same noise.
 */
public final class ServeBenchmark {
  private static final List<Integer> RATES = List.of(500, 2000);
  private static final int ROUNDS = 3;
  private static final int SECONDS = 8;
  private static final int SECONDS_TO_WARM_UP = 40;
  private static final int CARDS = 2000;
  private static final double TIMEOUT_MILLIS = 200;
  private static final List<String> HEAP = List.of("-Xmx512m");
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final BenchmarkCluster brokers;
  private final Path folder;
  private final Report report;
  private final List<AutoCloseable> running = new ArrayList<>();

  private record Server(String title, int port, Supplier<byte[]> events) {
    OpenLoopLoad.Result load(int rate, int seconds) throws IOException {
      try (var load = new OpenLoopLoad(port, events)) {
        return load.run(rate, seconds);
      }
    }
  }

  public ServeBenchmark(BenchmarkCluster brokers, Path folder, Report report) {
    this.brokers = brokers;
    this.folder = folder;
    this.report = report;
  }

  /** {@code trees} are XGBoost's, for the dense rows. */
  public void print(Path trees, @Nullable Path python) throws Exception {
    report.table(
        "Milliseconds for a request, under an open-loop load",
        List.of(
            "Server",
            "500/s: p50",
            "p99",
            "p99.9",
            "2,000/s: p50",
            "p99",
            "p99.9",
            "Refused",
            "Highest rate held"));
    try {
      withoutHistory(trees, python);
      withHistory();
    } finally {
      stopAll();
    }
  }

  private void withoutHistory(Path trees, @Nullable Path python) throws Exception {
    List<byte[]> sample = Events.sample(WireFormat.Format.JSON);
    var next = new AtomicInteger();
    Supplier<byte[]> events = () -> sample.get(next.getAndIncrement() % sample.size());
    Path model = folder.resolve("dense.model");
    ChildJvm.timed(HEAP, "import", trees, "--out", model);
    publish("plain", model);
    Server serve = leafcast("serve", events, "serve", "plain");
    double probability = probability(serve, sample.get(0));
    compare("serve", List.of(floor("Floor: the append", events, "plain", false), serve));
    if (python == null) {
      report.line("The Python service is left out; give --python.");
      return;
    }
    Path script = folder.resolve("service.py");
    try (InputStream text =
        requireNonNull(ServeBenchmark.class.getResourceAsStream("service.py"))) {
      Files.copy(text, script);
    }
    Path text = folder.resolve("trees.txt");
    var peer = new Server("FastAPI and LightGBM, with no log", freePort(), events);
    Process process =
        new ProcessBuilder(
                python.toString(),
                script.toString(),
                text.toString(),
                Double.toString(Kernels.writeForLightGbm(trees, text)),
                Integer.toString(peer.port()))
            .inheritIO()
            .start();
    running.add(
        () -> {
          process.destroy();
          process.waitFor();
        });
    if (!(Math.abs(probability(awaitReady(peer), sample.get(0)) - probability) < 1e-5)) {
      throw new IllegalStateException("the Python service gives another probability");
    }
    compare("", List.of(peer));
  }

  private void withHistory() throws Exception {
    Path model = folder.resolve("fraud.model");
    Path past = new PaymentStream(1, CARDS).write(folder.resolve("payments.csv"), 50_000);
    ChildJvm.timed(
        HEAP,
        "train",
        past,
        "--label=fraud",
        "--time-column=time",
        "--id-field=id",
        "--history-by=card,terminal",
        "--label-delay=1d",
        "--effort=low",
        "--out",
        model);
    for (String name : List.of("floor", "history")) {
      publish(name, model);
      running.add(
          ChildJvm.leafcast(
              HEAP,
              "enrich",
              "--name=" + name,
              "--bootstrap-servers=" + brokers.cluster,
              "--state-dir=" + folder.resolve(name)));
    }
    Server serve = leafcast("serve, with history", payments(), "serve", "history");
    compare(
        "serveHistory",
        List.of(
            floor("Floor: the append and the enriched record", payments(), "floor", true), serve));
    publish("whole", model);
    compare(
        "",
        List.of(
            leafcast("run, with history, the scorer and the monitor", payments(), "run", "whole")));
  }

  /**
   * Prints the median of the rounds for each server, and stops them. Of two, the first is the
   * floor.
   */
  private void compare(String ratio, List<Server> servers) throws Exception {
    for (Server server : servers) {
      server.load(RATES.get(0), SECONDS);
      server.load(RATES.get(1), SECONDS_TO_WARM_UP);
    }
    var results = new HashMap<List<Object>, List<OpenLoopLoad.Result>>();
    for (int round = 0; round < ROUNDS; round++) {
      for (int rate : RATES) {
        for (Server server : servers) {
          results
              .computeIfAbsent(List.of(server, rate), first -> new ArrayList<>())
              .add(server.load(rate, SECONDS));
        }
      }
    }
    var floors = new HashMap<String, Double>();
    for (Server server : servers) {
      var cells = new ArrayList<Object>(List.of(server.title()));
      int failed = 0;
      for (int rate : RATES) {
        List<OpenLoopLoad.Result> rounds = requireNonNull(results.get(List.of(server, rate)));
        failed += rounds.stream().mapToInt(OpenLoopLoad.Result::failed).sum();
        for (String percent : List.of("50", "99", "99.9")) {
          double millis =
              Spread.of(
                      rounds.stream()
                          .map(each -> each.percentile(Double.parseDouble(percent) / 100))
                          .toList())
                  .median();
          String name = ratio + "P" + percent + "At" + rate + "VsFloor";
          Double floor = floors.putIfAbsent(name, millis);
          cells.add(
              String.format(Locale.ROOT, "%,.2f", millis)
                  + (floor == null ? "" : " (" + report.ratio(name, millis / floor) + "×)"));
        }
      }
      cells.addAll(List.of(failed, String.format(Locale.ROOT, "%,d", highestRate(server))));
      report.row(cells);
    }
    stopAll();
  }

  /** A rate is held if 99.9% of its requests get 200, and 99% do so within the default timeout. */
  private static int highestRate(Server server) throws IOException {
    int held = 0;
    for (int rate = 1000; ; rate = (rate * 5 / 4 + 99) / 100 * 100) {
      OpenLoopLoad.Result result = server.load(rate, SECONDS / 2);
      if (result.failed() > result.millis().length / 1000
          || result.percentile(0.99) > TIMEOUT_MILLIS) {
        return held;
      }
      held = rate;
    }
  }

  private void publish(String name, Path model) throws IOException, InterruptedException {
    TopicSetup.prepare(brokers.cluster, Topics.named(name), true);
    ChildJvm.timed(
        HEAP, "publish", model, "--name=" + name, "--bootstrap-servers=" + brokers.cluster);
  }

  private Server leafcast(String title, Supplier<byte[]> events, String command, String name)
      throws Exception {
    var server = new Server(title, freePort(), events);
    var words =
        new ArrayList<>(
            List.of(
                command,
                "--name=" + name,
                "--bootstrap-servers=" + brokers.cluster,
                "--port=" + server.port()));
    if (command.equals("run")) {
      words.add("--state-dir=" + folder.resolve(name));
    }
    running.add(ChildJvm.leafcast(HEAP, words.toArray()));
    return awaitReady(server);
  }

  private Server floor(String title, Supplier<byte[]> events, String name, boolean readsHistory)
      throws Exception {
    var server = new Server(title, freePort(), events);
    running.add(
        ChildJvm.of(HEAP, FloorServer.class, brokers.cluster, name, server.port(), readsHistory));
    return awaitReady(server);
  }

  private void stopAll() throws Exception {
    for (AutoCloseable each : running) {
      each.close();
    }
    running.clear();
  }

  private static Supplier<byte[]> payments() {
    var payments = new PaymentStream(2, CARDS);
    return () -> {
      List<String> row = payments.next();
      return ("{\"id\":"
              + row.get(0)
              + ",\"time\":\""
              + row.get(1)
              + "\",\"card\":\""
              + row.get(2)
              + "\",\"terminal\":\""
              + row.get(3)
              + "\",\"amount\":"
              + row.get(4)
              + "}")
          .getBytes(UTF_8);
    };
  }

  private static Server awaitReady(Server server) throws InterruptedException {
    for (Instant end = Instant.now().plusSeconds(120);
        Instant.now().isBefore(end);
        TimeUnit.MILLISECONDS.sleep(200)) {
      try {
        if (HTTP.send(request(server, "/ready").build(), HttpResponse.BodyHandlers.discarding())
                .statusCode()
            == 200) {
          return server;
        }
      } catch (IOException starting) {
        // It does not listen yet.
      }
    }
    throw new IllegalStateException(server.title() + " has not started");
  }

  private static double probability(Server server, byte[] event)
      throws IOException, InterruptedException {
    HttpRequest post =
        request(server, "/v1/score")
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofByteArray(event))
            .build();
    return new ObjectMapper()
        .readTree(HTTP.send(post, HttpResponse.BodyHandlers.ofString()).body())
        .path("probability")
        .asDouble(Double.NaN);
  }

  private static HttpRequest.Builder request(Server server, String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path));
  }

  private static int freePort() throws IOException {
    try (var free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }
}
