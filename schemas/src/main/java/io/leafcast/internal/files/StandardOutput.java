package io.leafcast.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;

/** The process's standard output, which also takes text that is in UTF-8 already. */
public final class StandardOutput extends PrintWriter {
  private final OutputStream bytes;

  public StandardOutput() {
    this(new FileOutputStream(FileDescriptor.out));
  }

  private StandardOutput(OutputStream bytes) {
    super(bytes, true, UTF_8);
    this.bytes = bytes;
  }

  /** Writes whole characters to any writer, and returns whether its reader is still there. */
  public static boolean write(PrintWriter out, byte[] utf8) {
    if (out instanceof StandardOutput standard) {
      standard.writeBytes(utf8);
    } else {
      out.write(new String(utf8, UTF_8));
    }
    return !out.checkError();
  }

  private void writeBytes(byte[] utf8) {
    flush();
    try {
      bytes.write(utf8);
    } catch (IOException failure) {
      setError();
    }
  }
}
