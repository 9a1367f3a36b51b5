package io.leafcast.data.internal.file;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** A file's bytes, decompressed if need be. They can be read any number of times. */
public final class DataFile {
  private static final int HEAD_BYTES = 4096;
  private static final int MAGIC_BYTES = 16;
  private static final int BUFFER = 1 << 16;
  private static final int MOST_LAYERS = 3;

  /** Starts one pass over bytes. */
  interface Source {
    InputStream open() throws IOException;
  }

  private final String name;
  private final Source source;
  private final long limit;
  private final byte[] head;

  /** A file that holds exactly these bytes, once there is one. */
  private @Nullable Path plain;

  private DataFile(String name, Source source, long limit) throws IOException {
    this.name = name;
    this.source = source;
    this.limit = limit;
    try (InputStream in = source.open()) {
      head = in.readNBytes(HEAD_BYTES);
    }
  }

  public static DataFile open(Path file, String name) {
    try {
      Path path = rereadable(file, name);
      var stored =
          new DataFile(
              name, () -> Files.newInputStream(path), UnpackedStream.limitFor(Files.size(path)));
      stored.plain = path;
      return stored.decompressed();
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  /** Returns a copy of what a pipe holds, and any other path as it is. */
  public static Path rereadable(Path file, String name) {
    try {
      return Files.exists(file) && !Files.isRegularFile(file)
          ? spool(Files.newInputStream(file))
          : file;
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  public String name() {
    return name;
  }

  /** The first bytes, from which the format is detected. */
  public byte[] head() {
    return head;
  }

  /** Whether the first bytes, written in hex, begin with a match of the pattern. */
  public boolean startsWith(String hex) {
    return HexFormat.of()
        .formatHex(head, 0, Math.min(head.length, MAGIC_BYTES))
        .matches("(?:" + hex + ").*");
  }

  public InputStream stream() throws IOException {
    return new BufferedInputStream(source.open(), BUFFER);
  }

  /** Returns a file of the decompressed bytes, for a reader that needs random access. */
  public Path unpacked() throws IOException {
    if (plain == null) {
      plain = spool(stream());
    }
    return plain;
  }

  public static LeafcastException unreadable(String name, IOException failure) {
    boolean damaged = failure instanceof EOFException || failure instanceof ZipException;
    return new LeafcastException(
        "cannot read "
            + name
            + ": "
            + (damaged ? "it is cut short or damaged; copy it again" : AtomicFile.reason(failure)),
        failure);
  }

  /** Closes what reads the file of that name. */
  public static void close(String name, Closeable reader) {
    try {
      reader.close();
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  /** Creates an empty file that is deleted when the JVM ends. */
  public static Path temporary() throws IOException {
    Path file = Files.createTempFile("leafcast-", ".data");
    file.toFile().deleteOnExit();
    return file;
  }

  /** Returns a file that is packed inside this one, under the outermost file's limit of size. */
  DataFile inner(String innerName, Source unpacking) throws IOException {
    return new DataFile(innerName, () -> new UnpackedStream(unpacking.open(), limit), limit);
  }

  DataFile decompressed() throws IOException {
    DataFile file = this;
    for (int layer = 0; layer < MOST_LAYERS && Compression.of(file).isPresent(); layer++) {
      file = file.withoutLayer(Compression.of(file).orElseThrow());
    }
    return file;
  }

  private DataFile withoutLayer(Compression compression) throws IOException {
    return inner(
        name,
        () -> {
          InputStream packed = stream();
          try {
            return compression.unpack(packed);
          } catch (IOException | RuntimeException failure) {
            packed.close();
            throw UnpackedStream.explained(failure);
          }
        });
  }

  /**
   * Copies a stream to a temporary file, since a pipe can be read only once and a table is read
   * several times.
   */
  private static Path spool(InputStream source) throws IOException {
    Path copy = temporary();
    try (source;
        OutputStream out = Files.newOutputStream(copy)) {
      source.transferTo(out);
    }
    return copy;
  }
}
