package io.leafcast.broker.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.metadata.storage.Formatter;
import org.apache.kafka.server.common.MetadataVersion;

/** A broker's folder, locked while it runs and formatted on first use. */
record BrokerFolder(Path data, FileChannel lock) implements AutoCloseable {
  private static final String LOCK = "leafcast-broker.lock";

  static BrokerFolder open(Path folder) {
    if (folder.toAbsolutePath().toString().contains(",")) {
      throw new LeafcastException(
          "Kafka cannot use " + folder + ", whose path has a comma; give another --dir");
    }
    try {
      Files.createDirectories(folder);
      try (Stream<Path> content = Files.list(folder)) {
        if (!Files.exists(folder.resolve(LOCK))
            && content.anyMatch(entry -> !entry.endsWith("lost+found"))) {
          throw new LeafcastException(
              folder + " holds other files; give --dir an empty or new folder");
        }
      }
      FileChannel lock =
          FileChannel.open(
              folder.resolve(LOCK), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      if (!acquire(lock)) {
        lock.close();
        throw new LeafcastException(
            "another broker is using " + folder + "; stop it, or give another --dir");
      }
      return new BrokerFolder(folder.resolve("data").toAbsolutePath(), lock);
    } catch (IOException failure) {
      throw new LeafcastException(
          "cannot use " + folder + " (" + failure + "); give another --dir", failure);
    }
  }

  void formatIfNew(int nodeId, String controllerListener) throws Exception {
    if (!Files.exists(data.resolve("meta.properties"))) {
      new Formatter()
          .setPrintStream(new PrintStream(OutputStream.nullOutputStream(), false, UTF_8))
          .setNodeId(nodeId)
          .setClusterId(Uuid.randomUuid().toString())
          .addDirectory(data.toString())
          .setMetadataLogDirectory(data.toString())
          .setControllerListenerName(controllerListener)
          .setReleaseVersion(MetadataVersion.latestProduction())
          .run();
    }
  }

  @Override
  public void close() {
    try {
      lock.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static boolean acquire(FileChannel lock) throws IOException {
    try {
      return lock.tryLock() != null;
    } catch (OverlappingFileLockException heldInThisJvm) {
      return false;
    }
  }
}
