package io.leafcast.system;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The tar.gz that the build made. */
final class Distribution {
  private Distribution() {}

  /** Unpacks it under a name with a space in it, and returns its command. */
  static Path unpack(Path folder) throws Exception {
    Path home = Files.createDirectory(folder.resolve("leafcast home"));
    try (Stream<Path> built = Files.list(Commands.ROOT.resolve("distribution/target"))) {
      Path tarball =
          built.filter(file -> file.toString().endsWith(".tar.gz")).findFirst().orElseThrow();
      Child.of(folder, "tar", "-xzf", tarball, "-C", home, "--strip-components=1").succeed();
    }
    return home.resolve("bin/leafcast");
  }
}
