package io.leafcast.data.internal.file;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/**
 * A file's bytes, decompressed if it is gzip. They can be read any number of times.
 *
 * @param head the first bytes, from which the format is detected
 */
public record DataFile(String name, Path path, boolean gzip, byte[] head) {
  private static final int HEAD_BYTES = 4096;
  private static final int BUFFER = 1 << 16;
  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "504b0304", "a zip archive or a workbook; unpack it, or save the sheet as CSV",
          "d0cf11e0", "an Excel workbook; save the sheet as CSV",
          "28b52ffd", "compressed with zstd; unpack it first",
          "fd377a58", "compressed with xz; unpack it first",
          "425a6839", "compressed with bzip2; unpack it first");

  public static DataFile open(Path file, String name) {
    try {
      Path path =
          Files.exists(file) && !Files.isRegularFile(file)
              ? spool(Files.newInputStream(file))
              : file;
      DataFile plain = new DataFile(name, path, false, new byte[0]).withHead();
      DataFile opened =
          plain.startsWith("1f8b") ? new DataFile(name, path, true, new byte[0]).withHead() : plain;
      OTHER_FORMATS.forEach(
          (magic, what) -> {
            if (opened.startsWith(magic)) {
              throw new LeafcastException(name + " is " + what);
            }
          });
      return opened;
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  public boolean startsWith(String hex) {
    return HexFormat.of().formatHex(head, 0, Math.min(head.length, hex.length() / 2)).equals(hex);
  }

  public InputStream stream() throws IOException {
    InputStream in = Files.newInputStream(path);
    try {
      return new BufferedInputStream(gzip ? new GZIPInputStream(in, BUFFER) : in, BUFFER);
    } catch (IOException notGzip) {
      in.close();
      throw notGzip;
    }
  }

  /** Returns a file of the decompressed bytes, for a reader that needs random access. */
  public Path unpacked() throws IOException {
    return gzip ? spool(stream()) : path;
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

  private DataFile withHead() throws IOException {
    try (InputStream in = stream()) {
      return new DataFile(name, path, gzip, in.readNBytes(HEAD_BYTES));
    }
  }

  /**
   * Copies a stream to a temporary file, since a pipe can be read only once and a table is read
   * several times.
   */
  private static Path spool(InputStream source) throws IOException {
    Path copy = Files.createTempFile("leafcast-", ".data");
    copy.toFile().deleteOnExit();
    try (source;
        OutputStream out = Files.newOutputStream(copy)) {
      source.transferTo(out);
    }
    return copy;
  }
}
