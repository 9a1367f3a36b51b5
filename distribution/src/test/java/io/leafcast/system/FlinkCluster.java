package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A standalone session cluster of two JVMs, with nothing of Leafcast or Kafka on their class path.
 */
final class FlinkCluster implements AutoCloseable {
  static final Path JOB_JAR =
      Commands.ROOT.resolve("stream-scorer/flink/target/leafcast-flink-job.jar");

  private static final Pattern OF_FLINK =
      Pattern.compile(
          "(flink-(?!connector-kafka|avro)|slf4j|commons-|kryo|objenesis|minlog|reflectasm|javassist|"
              + "snappy|lz4|async-profiler|jsr305|chill|asm|forstjni|snakeyaml-engine).*");

  private static final Path JCMD = Path.of(System.getProperty("java.home"), "bin", "jcmd");

  final String url;

  private final Path folder;
  private final String classPath;
  private final List<String> jvmOptions;
  private final Child jobManager;
  private final Child taskManager;
  private final HttpClient http = HttpClient.newHttpClient();

  FlinkCluster(Path folder, String... jvmOptions) throws IOException {
    this.jvmOptions = List.of(jvmOptions);
    this.folder = folder;
    int port = Commands.freePort();
    url = "http://127.0.0.1:" + port;
    classPath =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .filter(jar -> OF_FLINK.matcher(Path.of(jar).getFileName().toString()).matches())
            .collect(Collectors.joining(File.pathSeparator));
    Files.writeString(folder.resolve("config.yaml"), settings(port));
    jobManager = start("runtime.entrypoint.StandaloneSessionClusterEntrypoint");
    taskManager = start("runtime.taskexecutor.TaskManagerRunner");
    Site.patiently()
        .ignoreExceptions()
        .until(
            () ->
                !jobManager.isAlive()
                    || !taskManager.isAlive()
                    || get("/overview").get("slots-total").asInt() > 0);
    if (!jobManager.isAlive() || !taskManager.isAlive()) {
      close();
      throw new AssertionError(logs());
    }
  }

  /** Flink's own command line, as {@code bin/flink} runs it. */
  String flink(Object... arguments) throws Exception {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    List<String> command =
        Child.words(
            java,
            List.of(Child.QUICK_JVM.split(" ")),
            "--add-opens=java.base/java.util=ALL-UNNAMED",
            "-cp",
            classPath,
            "org.apache.flink.client.cli.CliFrontend",
            Child.words(arguments));
    return new Child(folder, Map.of("FLINK_CONF_DIR", folder.toString()), command).succeed();
  }

  /** Submits a job with {@code flink run}, and returns its id. */
  String run(Object... arguments) throws Exception {
    return flink("run", "-d", Child.words(arguments))
        .strip()
        .replaceFirst("(?s).*JobID (\\w+).*", "$1");
  }

  /** Stops a job with a savepoint, and returns the savepoint's path. It starts no JVM. */
  String stop(String job) {
    try {
      awaitState(job, "RUNNING");
      JsonNode asked =
          post("/jobs/" + job + "/stop", Map.of("targetDirectory", "" + folder.toUri()));
      String status = "/jobs/" + job + "/savepoints/" + asked.get("request-id").asText();
      JsonNode done =
          Site.patiently()
              .until(
                  () -> get(status),
                  answer -> answer.at("/status/id").asText().equals("COMPLETED"));
      assertThat(done.at("/operation/location").asText()).as("%s", done).isNotEmpty();
      awaitState(job, "FINISHED");
      return done.at("/operation/location").asText();
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** The same with {@code flink stop}. */
  String stopByCommand(String job, Object... options) {
    try {
      awaitState(job, "RUNNING");
      String said = flink("stop", Child.words(options), "--savepointPath", folder.toUri(), job);
      awaitState(job, "FINISHED");
      return said.substring(said.indexOf("Path: ") + "Path: ".length()).strip();
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** How often the job has been restored from a checkpoint or a savepoint. */
  int restores(String job) throws Exception {
    return get("/jobs/" + job + "/checkpoints").at("/counts/restored").asInt();
  }

  /** Uploads the job jar, and returns its id. */
  String upload() throws Exception {
    String head =
        "--jar\r\nContent-Disposition: form-data; name=\"jarfile\"; filename=\"job.jar\"\r\n\r\n";
    var body =
        BodyPublishers.concat(
            BodyPublishers.ofString(head),
            BodyPublishers.ofFile(JOB_JAR),
            BodyPublishers.ofString("\r\n--jar--\r\n"));
    JsonNode answer =
        send(
            request("/jars/upload")
                .header("Content-Type", "multipart/form-data; boundary=jar")
                .POST(body));
    return Path.of(answer.get("filename").asText()).getFileName().toString();
  }

  JsonNode get(String path) throws Exception {
    return send(request(path));
  }

  JsonNode post(String path, Map<String, ?> body) throws Exception {
    return send(
        request(path).POST(BodyPublishers.ofString(Commands.JSON.writeValueAsString(body))));
  }

  void awaitState(String job, String state) {
    Site.patiently().until(() -> get("/jobs/" + job).get("state").asText().equals(state));
  }

  /** The task manager's threads, less those of Flink's own pools, which grow to a bound. */
  List<String> threads() throws Exception {
    return Child.of(folder, JCMD, taskManager.pid(), "Thread.print")
        .succeed()
        .lines()
        .filter(line -> line.startsWith("\""))
        .map(line -> line.split("\"")[1])
        .filter(name -> !name.matches("(?i)flink.*|pekko.*"))
        .toList();
  }

  /** The loaded classes and the heap of the task manager, after a full collection. */
  List<Long> footprint() throws Exception {
    Child.of(folder, JCMD, taskManager.pid(), "GC.run").succeed();
    var counters = new Properties();
    counters.load(
        new StringReader(Child.of(folder, JCMD, taskManager.pid(), "PerfCounter.print").succeed()));
    Function<String, Long> counter = name -> Long.parseLong(counters.getProperty(name));
    return List.of(
        counter.apply("java.cls.loadedClasses") - counter.apply("java.cls.unloadedClasses"),
        counter.apply("sun.gc.generation.1.space.0.used"));
  }

  String logs() throws IOException {
    return jobManager.err() + taskManager.err();
  }

  @Override
  public void close() {
    taskManager.close();
    jobManager.close();
  }

  private Child start(String main) throws IOException {
    return Child.java(
        folder,
        "-Xmx512m",
        jvmOptions,
        "-XX:SoftRefLRUPolicyMSPerMB=0",
        "-cp",
        classPath,
        "org.apache.flink." + main,
        "--configDir",
        folder);
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create(url + path)).version(HttpClient.Version.HTTP_1_1);
  }

  private JsonNode send(HttpRequest.Builder request) throws Exception {
    HttpResponse<String> answer = http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    assertThat(answer.statusCode()).as(answer.body()).isBetween(200, 299);
    return Commands.JSON.readTree(answer.body());
  }

  private String settings(int restPort) throws IOException {
    return """
    jobmanager.rpc.address: 127.0.0.1
    jobmanager.bind-host: 127.0.0.1
    jobmanager.rpc.port: %d
    rest.address: 127.0.0.1
    rest.bind-address: 127.0.0.1
    rest.port: %d
    execution.checkpointing.interval: 900ms
    pekko.ask.timeout: 60s
    pekko.lookup.timeout: 60s
    pekko.startup-timeout: 60s
    metrics.fetcher.update-interval: 200ms
    taskmanager.host: 127.0.0.1
    taskmanager.bind-host: 127.0.0.1
    taskmanager.numberOfTaskSlots: 4
    taskmanager.cpu.cores: 2
    taskmanager.memory.task.heap.size: 256m
    taskmanager.memory.task.off-heap.size: 16m
    taskmanager.memory.framework.heap.size: 128m
    taskmanager.memory.framework.off-heap.size: 64m
    taskmanager.memory.managed.size: 16m
    taskmanager.memory.network.min: 16m
    taskmanager.memory.network.max: 16m
    taskmanager.memory.jvm-metaspace.size: 256m
    taskmanager.memory.jvm-overhead.min: 64m
    taskmanager.memory.jvm-overhead.max: 64m
    """
        .formatted(Commands.freePort(), restPort);
  }
}
