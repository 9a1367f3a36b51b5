package io.leafcast.kafka.internal.state;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Walks and removes folders. Links are not followed. */
public final class Folders {
  private Folders() {}

  /** Lists the folder and its contents down to a depth, with children before their parents. */
  public static List<Path> list(Path root, int depth) throws IOException {
    try (Stream<Path> paths = Files.walk(root, depth)) {
      return paths.sorted(Comparator.reverseOrder()).toList();
    }
  }

  public static void delete(Path root) throws IOException {
    if (Files.exists(root)) {
      for (Path path : list(root, Integer.MAX_VALUE)) {
        Files.deleteIfExists(path);
      }
    }
  }
}
