package io.leafcast.system.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Runs commands to their end, in one folder and with one environment. */
record Processes(Path folder, Map<String, String> environment) {
  static final Path ROOT = Path.of(System.getProperty("leafcast.root"));

  /** Expects a clean end, and returns both outputs as one. */
  String run(List<?>... command) throws IOException, InterruptedException {
    Path log = Files.createTempFile(folder, "run", ".log");
    var builder =
        new ProcessBuilder(words(command))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    Process process = builder.start();
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES) && process.exitValue() == 0)
          .as(Files.readString(log))
          .isTrue();
    } finally {
      process.descendants().forEach(ProcessHandle::destroy);
      process.destroy();
    }
    return Files.readString(log);
  }

  static String[] words(List<?>... parts) {
    return Stream.of(parts).flatMap(List::stream).map(String::valueOf).toArray(String[]::new);
  }
}
