package io.leafcast.internal.files;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.UUID;

/** Writes a file atomically, by writing a temporary file beside it and renaming that. */
public final class AtomicFile {
  private AtomicFile() {}

  /** Writes a file's bytes, and leaves the stream open. */
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Fails as {@link #write} would, so that a long job can find out before it starts. */
  public static void checkWritable(Path file) {
    try {
      if (!isDevice(file)) {
        Files.delete(Files.createFile(draftBeside(target(file))));
      }
    } catch (IOException failure) {
      throw cannotWrite(file, failure);
    }
  }

  /** Missing folders are made. A link is followed, and a pipe or device is written in place. */
  public static void write(Path file, byte[] content) {
    write(file, out -> out.write(content));
  }

  /** The same for content that is too large to hold. */
  public static void write(Path file, Content content) {
    try {
      if (isDevice(file)) {
        try (OutputStream out = Files.newOutputStream(file)) {
          content.writeTo(out);
        }
      } else {
        replace(target(file), content);
      }
    } catch (IOException failure) {
      throw cannotWrite(file, failure);
    }
  }

  /** The failure to read a file, which messages call by the text of {@code name}. */
  public static LeafcastException cannotRead(Object name, IOException failure) {
    return new LeafcastException("cannot read " + name + ": " + reason(failure), failure);
  }

  /** Why a file could not be used, in words. */
  public static String reason(IOException failure) {
    if (failure instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (failure instanceof NoSuchFileException) {
      return "there is no such file or folder";
    }
    if (failure instanceof FileAlreadyExistsException taken) {
      return taken.getFile() + " is a file, not a folder";
    }
    return failure instanceof FileSystemException system && system.getReason() != null
        ? system.getReason()
        : String.valueOf(failure.getMessage());
  }

  private static void replace(Path target, Content content) throws IOException {
    Path draft = draftBeside(target);
    try {
      try (FileChannel out =
          FileChannel.open(draft, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
        content.writeTo(Channels.newOutputStream(out));
        out.force(true);
      }
      Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  private static boolean isDevice(Path file) {
    return Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file);
  }

  private static Path target(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IOException("it is a folder; name a file");
    }
    return Files.exists(file) ? file.toRealPath() : file.toAbsolutePath();
  }

  private static Path draftBeside(Path target) throws IOException {
    Path folder = requireNonNull(target.getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    return folder.resolve(".leafcast-" + UUID.randomUUID() + ".tmp");
  }

  private static LeafcastException cannotWrite(Path file, IOException failure) {
    return new LeafcastException("cannot write " + file + ": " + reason(failure), failure);
  }
}
