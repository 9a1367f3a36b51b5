package io.leafcast.system;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import io.leafcast.kafka.internal.state.Folders;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The tar.gz that the build made. */
final class Distribution {
  private static final Path TARGET = Commands.ROOT.resolve("distribution/target");

  private Distribution() {}

  /**
   * The command of a copy that the tests of all JVMs share, and must not change. Its folder has a
   * space in its name.
   */
  static Path command() throws Exception {
    Path shared = TARGET.resolve("unpacked");
    Path home = shared.resolve("leafcast home");
    Path done = shared.resolve("of-" + Files.getLastModifiedTime(tarball()).toMillis());
    try (var turn = FileChannel.open(TARGET.resolve("unpacked.lock"), CREATE, WRITE)) {
      turn.lock();
      if (!Files.exists(done)) {
        Folders.delete(Files.createDirectories(shared));
        unpack(home);
        Files.createFile(done);
      }
    }
    return home.resolve("bin/leafcast");
  }

  /** Unpacks a copy into a new folder, and returns its command. */
  static Path unpack(Path home) throws Exception {
    Files.createDirectories(home);
    Child.of(home.getParent(), "tar", "-xzf", tarball(), "-C", home, "--strip-components=1")
        .succeed();
    return home.resolve("bin/leafcast");
  }

  private static Path tarball() throws IOException {
    try (Stream<Path> built = Files.list(TARGET)) {
      return built.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElseThrow();
    }
  }
}
