package io.leafcast.cli.internal.options;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.leafcast.WrongCallException;
import io.leafcast.internal.files.AtomicFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Checks the file that a command will write, before the work begins. */
public final class Outputs {
  private static final Pattern DATA_NAME =
      Pattern.compile(
          "(?i)\\.(csv|tsv|jsonl|ndjson|parquet|avro|orc|xlsx|arff|libsvm)(\\.(gz|bz2|xz|zst|zip))?$");
  private static final int HEADER_BYTES = 1 << 16;

  private Outputs() {}

  public static void check(String flag, Path file, Stream<Path> inputs) {
    checkForData(flag, file, inputs);
    if (holdsData(file)) {
      throw new WrongCallException(
          flag
              + " would overwrite "
              + file
              + ", which holds data; name another file, or remove it");
    }
  }

  /** For a command that writes rows, and so decides for itself which rows it may replace. */
  public static void checkForData(String flag, Path file, Stream<Path> inputs) {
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

  /** A model or a report that an earlier run wrote may be replaced, whatever its name. */
  private static boolean holdsData(Path file) {
    if (!DATA_NAME.matcher(file.toString()).find() || !Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(HEADER_BYTES), ISO_8859_1);
      return !start.isEmpty()
          && !start.startsWith("<!doctype html")
          && !start.contains("leafcast.format");
    } catch (IOException unreadable) {
      return true;
    }
  }

  private static boolean isSameFile(Path one, Path other) {
    try {
      return Files.isSameFile(one, other);
    } catch (IOException eitherIsAbsent) {
      return false;
    }
  }
}
