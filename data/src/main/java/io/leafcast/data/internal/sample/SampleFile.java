package io.leafcast.data.internal.sample;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import io.leafcast.internal.files.AtomicFile;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A file that is to hold some lines of a {@link SampleData}. */
public record SampleFile(Path path, Supplier<Stream<String>> lines) {
  /** Writes a header and generated rows, whose cells need no quotes. */
  static Path writeCsv(Path path, List<String> columns, int rows, Supplier<List<String>> next) {
    Stream<List<String>> cells =
        Stream.concat(Stream.of(columns), Stream.generate(next).limit(rows));
    new SampleFile(path, () -> cells.map(row -> String.join(",", row))).write();
    return path;
  }

  /** Fails if writing would lose anything. A user's real data may have an example's name. */
  public void refuseToReplaceOtherData() {
    if (Files.isRegularFile(path) && !holdsOnlyTheseLines()) {
      throw new WrongCallException(
          path + " exists, and holds other data; name another file, or pass --force to replace it");
    }
  }

  public void write() {
    AtomicFile.write(
        path,
        bytes -> {
          var out = new BufferedWriter(new OutputStreamWriter(bytes, UTF_8));
          for (Iterator<String> each = lines.get().iterator(); each.hasNext(); ) {
            out.append(each.next()).append('\n');
          }
          out.flush();
        });
  }

  private boolean holdsOnlyTheseLines() {
    try (BufferedReader in = Files.newBufferedReader(path, ISO_8859_1)) {
      for (Iterator<String> each = lines.get().iterator(); each.hasNext(); ) {
        String line = each.next() + '\n';
        for (int at = 0; at < line.length(); at++) {
          int found = in.read();
          if (found != line.charAt(at)) {
            return found < 0;
          }
        }
      }
      return in.read() < 0;
    } catch (IOException failure) {
      throw AtomicFile.cannotRead(path, failure);
    }
  }
}
