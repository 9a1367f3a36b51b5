package io.leafcast.cli.internal.options;

import io.leafcast.WrongCallException;
import io.leafcast.internal.files.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Checks the file that a command will write, before the work begins. */
public final class Outputs {
  private Outputs() {}

  public static void check(String flag, Path file, Stream<Path> inputs) {
    inputs
        .filter(input -> isSameFile(file, input))
        .findAny()
        .ifPresent(
            input -> {
              throw new WrongCallException(
                  flag + " would overwrite " + input + ", which is to be read; name another file");
            });
    AtomicFile.checkWritable(file);
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException eitherIsAbsent) {
      return false;
    }
  }
}
