package io.leafcast.kafka.internal.state;

import io.leafcast.LeafcastException;
import io.leafcast.internal.files.AtomicFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * An exclusive lock on a running service's state folder. The operating system releases it when the
 * process dies.
 */
public final class FolderLock implements AutoCloseable {
  /**
   * The folders that this JVM has locked. They are tracked here because opening and closing a lock
   * file a second time would release its lock.
   */
  private static final Set<Path> HELD_HERE = ConcurrentHashMap.newKeySet();

  private final Path folder;
  private @Nullable FileChannel file;

  private FolderLock(Path folder) {
    this.folder = folder;
  }

  /** Creates the folder if it is missing, and locks it. Returns empty if it is already locked. */
  public static Optional<FolderLock> tryLock(Path path) {
    try {
      var lock = new FolderLock(Files.createDirectories(path).toRealPath());
      return HELD_HERE.add(lock.folder) && lock.acquire() ? Optional.of(lock) : Optional.empty();
    } catch (IOException failure) {
      throw unusable(path, failure);
    }
  }

  public static LeafcastException unusable(Path folder, IOException failure) {
    return new LeafcastException(
        "cannot keep state in %s: %s; give another --state-dir"
            .formatted(folder, AtomicFile.reason(failure)),
        failure);
  }

  public Path folder() {
    return folder;
  }

  @Override
  public void close() {
    try {
      if (file != null) {
        file.close();
      }
    } catch (IOException failure) {
      throw unusable(folder, failure);
    } finally {
      HELD_HERE.remove(folder);
    }
  }

  private boolean acquire() throws IOException {
    boolean held = false;
    try {
      file =
          FileChannel.open(
              folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      held = file.tryLock() != null;
      return held;
    } finally {
      if (!held) {
        close();
      }
    }
  }
}
