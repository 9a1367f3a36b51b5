package io.leafcast.kafka.streams.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.internal.files.AtomicFile;
import io.leafcast.kafka.internal.state.FolderLock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.UUID;

/**
 * An instance id that survives a crash. Kafka gives a static member its partitions back at once,
 * and a known transactional id aborts its predecessor's open transaction at once. An instance with
 * a new id would wait for both to time out. Each running instance locks one numbered folder, and
 * its id is kept there.
 */
record InstanceSlot(FolderLock lock, String id) implements AutoCloseable {
  /** Takes the first folder under {@code parent} that no running instance holds. */
  static InstanceSlot take(Path parent) {
    for (int number = 1; ; number++) {
      Optional<FolderLock> lock = FolderLock.tryLock(parent.resolve("instance-" + number));
      if (lock.isPresent()) {
        try {
          return new InstanceSlot(lock.get(), readOrMakeId(lock.get().folder().resolve("id")));
        } catch (IOException failure) {
          lock.get().close();
          throw FolderLock.unusable(parent, failure);
        }
      }
    }
  }

  Path folder() {
    return lock.folder();
  }

  @Override
  public void close() {
    lock.close();
  }

  private static String readOrMakeId(Path file) throws IOException {
    String id = Files.exists(file) ? new String(Files.readAllBytes(file), UTF_8).strip() : "";
    if (!id.matches("[0-9a-f-]{36}")) {
      id = UUID.randomUUID().toString();
      AtomicFile.write(file, id.getBytes(UTF_8));
    }
    return id;
  }
}
