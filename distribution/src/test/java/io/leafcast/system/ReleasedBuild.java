package io.leafcast.system;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The last release, built from git history. The root POM names its commit. */
record ReleasedBuild(Path home) {
  private static final Duration TIME_TO_BUILD = Duration.ofMinutes(20);
  private static final int MOST_STARTS = 5;

  /** Builds it, unless an earlier run has left it in the user's cache. */
  static ReleasedBuild get(Path folder) throws IOException, InterruptedException {
    Child build =
        Child.of(
            folder,
            Commands.ROOT.resolve("config/released/build"),
            System.getProperty("leafcast.released"));
    return new ReleasedBuild(Path.of(build.succeed(TIME_TO_BUILD).strip()));
  }

  /** Starts its command. */
  Child leafcast(Path folder, Object... arguments) throws IOException {
    return Child.java(
        folder,
        Child.UNVERIFIED,
        "-cp",
        home.resolve("lib/*"),
        "io.leafcast.cli.internal.Leafcast",
        Child.words(arguments));
  }

  /**
   * Starts a command that runs on, and waits for its first words. The release gives up on a broker
   * after 5 s, which a busy machine can spend on loading classes, so then it is started again.
   */
  Child service(Path folder, List<String> arguments, String started) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Child child = leafcast(folder, arguments);
      Site.patiently().until(() -> !child.isAlive() || child.err().contains(started));
      if (attempt == MOST_STARTS || !child.err().contains("no broker answers")) {
        return child;
      }
    }
  }

  Path flinkJobJar() {
    return home.resolve("flink/leafcast-flink-job.jar");
  }
}
