package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.leafcast.cli.internal.Leafcast;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A process that a test started, with its output in files. */
final class Child implements AutoCloseable {
  static final Duration PATIENCE = Duration.ofMinutes(3);

  /** The options of a JVM that starts quickly, since most of these live for seconds. */
  static final String QUICK_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:MetaspaceSize=256m";

  /** Saves up to a sixth of a start, where other tests verify the same classes. */
  static final List<String> UNVERIFIED =
      List.of("-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote");

  /** JaCoCo's agent, where this JVM has it, so that the command's work counts as covered too. */
  private static final List<String> COVERAGE =
      ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
          .filter(option -> option.startsWith("-javaagent:") && option.contains("jacoco"))
          .toList();

  private final Process process;
  private final Path out;
  private final Path err;

  Child(Path folder, Map<String, String> environment, List<String> command) throws IOException {
    out = Files.createTempFile(folder, "out", ".log");
    err = Files.createTempFile(folder, "err", ".log");
    var builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("LEAFCAST_"));
    builder.environment().putAll(environment);
    process = builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start();
    process.getOutputStream().close();
  }

  static Child of(Path folder, Object... command) throws IOException {
    return new Child(folder, Map.of(), words(command));
  }

  static Child java(Path folder, Object... arguments) throws IOException {
    return of(
        folder,
        Path.of(System.getProperty("java.home"), "bin", "java"),
        List.of(QUICK_JVM.split(" ")),
        "--add-opens=java.base/java.util=ALL-UNNAMED",
        "-Djava.io.tmpdir=" + folder,
        words(arguments));
  }

  /** The command, in a heap of 256 MiB. */
  static Child leafcast(Path folder, Object... arguments) throws IOException {
    String classPath = System.getProperty("java.class.path");
    return java(
        folder,
        "-Xmx256m",
        UNVERIFIED,
        COVERAGE,
        "-cp",
        classPath,
        Leafcast.class.getName(),
        words(arguments));
  }

  /** The items as text, with lists spread out. */
  static List<String> words(Object... items) {
    return Stream.of(items)
        .flatMap(
            item ->
                item instanceof List<?> list
                    ? words(list.toArray()).stream()
                    : Stream.of(String.valueOf(item)))
        .toList();
  }

  /** Skips a test where a tool of its is not installed. */
  static void needs(Path folder, String... probe) throws InterruptedException {
    boolean works;
    try (Child child = of(folder, List.of(probe))) {
      works = child.exitCode() == 0;
    } catch (IOException absent) {
      works = false;
    }
    String why = "needs " + String.join(" ", probe);
    assumeTrue(works, why);
  }

  String out() throws IOException {
    return new String(Files.readAllBytes(out), UTF_8);
  }

  String err() throws IOException {
    return new String(Files.readAllBytes(err), UTF_8);
  }

  long pid() {
    return process.pid();
  }

  boolean isAlive() {
    return process.isAlive();
  }

  /** Waits for the text in either output. */
  Child awaitText(String text) throws IOException {
    await().atMost(PATIENCE).until(() -> !isAlive() || (out() + err()).contains(text));
    assertThat(out() + err()).contains(text);
    return this;
  }

  /** Waits for the address that a server prints. */
  String address() throws IOException {
    awaitText("http://127.0.0.1:");
    return Pattern.compile("http://127\\.0\\.0\\.1:\\d+")
        .matcher(out() + err())
        .results()
        .findFirst()
        .orElseThrow()
        .group();
  }

  int exitCode() throws InterruptedException, IOException {
    return exitCode(PATIENCE);
  }

  private int exitCode(Duration patience) throws InterruptedException, IOException {
    assertThat(process.waitFor(patience.toSeconds(), TimeUnit.SECONDS)).as(err()).isTrue();
    return process.exitValue();
  }

  /** Waits for a clean end, and returns the standard output. */
  String succeed() throws InterruptedException, IOException {
    return succeed(PATIENCE);
  }

  String succeed(Duration patience) throws InterruptedException, IOException {
    try (Child ending = this) {
      int code = ending.exitCode(patience);
      assertThat(code).as(out() + err()).isZero();
      return out();
    }
  }

  /** Freezes the process, as a long collection or a suspended machine would. */
  void pause() throws IOException, InterruptedException {
    of(out.getParent(), "sh", "-c", "kill -STOP " + pid()).succeed();
  }

  void resume() throws IOException, InterruptedException {
    of(out.getParent(), "sh", "-c", "kill -CONT " + pid()).succeed();
  }

  /** Sends SIGTERM. */
  Child terminate() {
    process.destroy();
    return this;
  }

  /** Sends SIGKILL. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
