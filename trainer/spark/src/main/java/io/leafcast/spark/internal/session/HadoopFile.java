package io.leafcast.spark.internal.session;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.file.ModelFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.UnsupportedFileSystemException;

/** A model file on any of Hadoop's file systems. */
public record HadoopFile(Path path, Configuration conf) implements RemoteFiles.File {
  private static final String PREFIX = "spark.hadoop.";

  /** Opens the location with the {@code spark.hadoop.} properties, without starting Spark. */
  public HadoopFile(String uri, Settings settings) {
    this(new Path(uri), new Configuration());
    Stream.of(CommandSession.conf(settings).getAllWithPrefix(PREFIX))
        .forEach(property -> conf.set(property._1(), property._2()));
  }

  @Override
  public byte[] read() {
    return attempt(
        "read",
        files -> {
          ModelFile.requireRoom(files.getFileStatus(path).getLen(), name());
          try (InputStream in = files.open(path)) {
            return in.readNBytes(ModelFile.MAX_BYTES);
          }
        });
  }

  @Override
  public void copyTo(java.nio.file.Path copy) {
    attempt(
        "read",
        files -> {
          ModelFile.requireRoom(files.getContentSummary(path).getLength(), name());
          return FileUtil.copy(files, path, copy.toFile(), false, conf);
        });
  }

  @Override
  public void checkWritable() {
    attempt(
        "write",
        files -> {
          Path draft = draft(files);
          files.create(draft).close();
          return files.delete(draft, false);
        });
  }

  /** Writes a temporary file in the same folder, and then renames it over the target. */
  @Override
  public void write(byte[] content) {
    attempt(
        "write",
        files -> {
          Path draft = draft(files);
          try {
            try (OutputStream out = files.create(draft)) {
              out.write(content);
            }
            replace(files, draft);
          } finally {
            files.delete(draft, false);
          }
          return path;
        });
  }

  /** Only a FileContext replaces a file in one step, and not every file system has one. */
  private void replace(FileSystem files, Path draft) throws IOException {
    if (!files.exists(path) && files.rename(draft, path)) {
      return;
    }
    try {
      FileContext.getFileContext(files.getUri(), conf)
          .rename(draft, path, Options.Rename.OVERWRITE);
    } catch (UnsupportedFileSystemException none) {
      if (!files.delete(path, false) || !files.rename(draft, path)) {
        throw new IOException("it could not be replaced", none);
      }
    }
  }

  private Path draft(FileSystem files) throws IOException {
    if (files.exists(path) && files.getFileStatus(path).isDirectory()) {
      throw new IOException("it is a folder; name a file");
    }
    return new Path(path.getParent(), ".leafcast-" + UUID.randomUUID() + ".tmp");
  }

  private interface Work<T> {
    T on(FileSystem files) throws IOException;
  }

  /**
   * Runs the work, and turns a failure into a message. Local files get no checksum files, since
   * other writers would not update them.
   */
  private <T> T attempt(String verb, Work<T> work) {
    try {
      FileSystem files = path.getFileSystem(conf);
      return work.on(files instanceof LocalFileSystem local ? local.getRawFileSystem() : files);
    } catch (IOException | IllegalArgumentException failure) {
      throw new LeafcastException(
          "cannot "
              + verb
              + " "
              + name()
              + ": "
              + String.valueOf(failure.getMessage()).lines().findFirst().orElse(""),
          failure);
    }
  }

  private String name() {
    return DataLocation.shown(path.toString());
  }
}
