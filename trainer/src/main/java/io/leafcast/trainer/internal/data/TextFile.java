package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.AtomicFile;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** A file known to hold text: its encoding, and where the text starts. */
record TextFile(String name, Path path, Charset encoding, int start) {
  /** Stands in the text for bytes that the encoding does not allow. No real text holds it. */
  static final char UNDECODABLE = '\uFFFF';

  private static final int HEAD_BYTES = 4096;

  /** UTF-32LE comes before UTF-16LE, whose mark begins its own. */
  private static final List<Map.Entry<String, String>> BYTE_ORDER_MARKS =
      List.of(
          Map.entry("efbbbf", "UTF-8"),
          Map.entry("fffe0000", "UTF-32LE"),
          Map.entry("0000feff", "UTF-32BE"),
          Map.entry("fffe", "UTF-16LE"),
          Map.entry("feff", "UTF-16BE"));

  private static final Map<String, String> OTHER_FORMATS =
      Map.of(
          "1f8b", "compressed with gzip; unpack it first",
          "504b0304", "a zip archive or a workbook; unpack it, or save the sheet as CSV",
          "5041523115", "a Parquet file; export it as CSV",
          "4f626a01", "an Avro file, such as a model; give the data as CSV");

  static TextFile open(Path file, Charset unmarked) {
    String name = file.toString();
    if (Files.isDirectory(file)) {
      throw new LeafcastException(name + " is a folder; name the files in it");
    }
    try {
      Path path = Files.exists(file) && !Files.isRegularFile(file) ? spool(file) : file;
      try (InputStream in = Files.newInputStream(path)) {
        return identify(name, path, in.readNBytes(HEAD_BYTES), unmarked);
      }
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  Reader reader() {
    try {
      var in = new BufferedInputStream(Files.newInputStream(path));
      in.skipNBytes(start);
      return new InputStreamReader(
          in,
          encoding
              .newDecoder()
              .onMalformedInput(CodingErrorAction.REPLACE)
              .onUnmappableCharacter(CodingErrorAction.REPLACE)
              .replaceWith(String.valueOf(UNDECODABLE)));
    } catch (IOException failure) {
      throw unreadable(name, failure);
    }
  }

  String where(long line) {
    return name + " line " + line;
  }

  static LeafcastException unreadable(String name, IOException failure) {
    return new LeafcastException(
        "cannot read " + name + ": " + AtomicFile.reason(failure), failure);
  }

  private static TextFile identify(String name, Path path, byte[] head, Charset unmarked) {
    String hex = HexFormat.of().formatHex(head);
    for (Map.Entry<String, String> mark : BYTE_ORDER_MARKS) {
      if (hex.startsWith(mark.getKey())) {
        Charset marked = Charset.forName(mark.getValue());
        return new TextFile(name, path, marked, mark.getKey().length() / 2);
      }
    }
    OTHER_FORMATS.forEach(
        (magic, what) -> {
          if (hex.startsWith(magic)) {
            throw new LeafcastException(name + " is " + what);
          }
        });
    if (new String(head, unmarked).indexOf(0) >= 0) {
      throw new LeafcastException(
          name + " is binary, not delimited text; if it is UTF-16, pass --encoding UTF-16LE");
    }
    return new TextFile(name, path, unmarked, 0);
  }

  /** A pipe can be read only once, and a table is read several times. */
  private static Path spool(Path pipe) throws IOException {
    Path copy = Files.createTempFile("leafcast-", ".data");
    copy.toFile().deleteOnExit();
    try (InputStream in = Files.newInputStream(pipe);
        OutputStream out = Files.newOutputStream(copy)) {
      in.transferTo(out);
    }
    return copy;
  }
}
