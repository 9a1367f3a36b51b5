package io.leafcast.model.internal.kernel;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Tree;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Loads the Vector API path and warms it up. Until the optimising JIT compiler has compiled it, it
 * is a thousand times slower than the scalar path. So a background thread runs it on synthetic
 * rows, and scoring switches to it only once it has become fast. On a JVM or a processor where that
 * never happens, scoring stays on the scalar path.
 */
public final class VectorSupport {
  /** Writes each row's leaf in each tree, tree after tree. */
  interface Walk {
    void walk(BlockForest forest, byte[] columns, byte[] leaves);
  }

  static final @Nullable Walk WALK = load();

  private static final int TREES = 64;
  private static final long QUICK_NANOS = 100L * TREES;
  private static final int QUICK_RUNS = 200;
  private static final Duration WARM_UP_TIMEOUT = Duration.ofSeconds(20);
  private static final AtomicLong WORK = new AtomicLong();
  private static final AtomicBoolean STARTED = new AtomicBoolean();
  private static final CompletableFuture<Boolean> WARM = new CompletableFuture<>();

  private VectorSupport() {}

  /** Starts the warm-up, unless that has been done. It completes with whether vectors are quick. */
  public static Future<Boolean> warmUp() {
    if (!STARTED.getAndSet(true)) {
      var thread =
          new Thread(
              () -> WARM.complete(WALK != null && becomesQuick(WALK)), "leafcast-vector-warm-up");
      thread.setDaemon(true);
      thread.setUncaughtExceptionHandler((failed, cause) -> WARM.complete(false));
      thread.start();
    }
    return WARM;
  }

  /** Counts rows times trees, and returns the sum so far. */
  static long noteWork(long work) {
    return WORK.addAndGet(work);
  }

  static boolean isWarm() {
    return WARM.getNow(false);
  }

  private static boolean becomesQuick(Walk walk) {
    Tree stump = new Tree.Builder().atMost(0, 0, true, 0, 0).leaf(0, 0).leaf(0, 0).build();
    BlockForest forest =
        requireNonNull(
            BlockForest.of(
                new Forest(0, Collections.nCopies(TREES, stump)), new SlotTypes(new int[1], 1)));
    byte[] columns = forest.keys.newColumns();
    var leaves = new byte[TREES * BlockForest.ROWS];
    long deadline = System.nanoTime() + WARM_UP_TIMEOUT.toNanos();
    int quick = 0;
    for (long start = System.nanoTime();
        quick < QUICK_RUNS && start - deadline < 0;
        start = System.nanoTime()) {
      walk.walk(forest, columns, leaves);
      quick += System.nanoTime() - start < QUICK_NANOS ? 1 : 0;
    }
    return quick == QUICK_RUNS;
  }

  private static @Nullable Walk load() {
    if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
      return null;
    }
    try {
      return Class.forName(VectorSupport.class.getPackageName() + ".VectorWalk")
          .asSubclass(Walk.class)
          .getDeclaredConstructor()
          .newInstance();
    } catch (ReflectiveOperationException | LinkageError changedInALaterJdk) {
      return null;
    }
  }
}
