package io.leafcast.enrich.flink.internal;

import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.state.StateStore;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.flink.api.common.TaskInfo;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.common.typeutils.base.StringSerializer;
import org.apache.flink.api.common.typeutils.base.array.BytePrimitiveArraySerializer;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import org.apache.flink.streaming.api.operators.AbstractStreamOperator;
import org.apache.flink.streaming.api.operators.OneInputStreamOperator;
import org.apache.flink.streaming.runtime.streamrecord.StreamRecord;
import org.apache.flink.util.IOUtils;

/**
 * Hosts the enricher's operators for some slots, which are partitions or shards. Each slot is one
 * key of Flink's keyed state, so Flink moves it with its state when the job is rescaled. An element
 * is a slot's key and a message.
 */
abstract class SlotOperator<O> extends AbstractStreamOperator<O>
    implements OneInputStreamOperator<Tuple2<Integer, byte[]>, O> {
  static final TypeInformation<Tuple2<Integer, byte[]>> MESSAGES =
      Types.TUPLE(Types.INT, Types.PRIMITIVE_ARRAY(Types.BYTE));

  /** The operators' maximum parallelism. It is stored in checkpoints, and so must never change. */
  static final int KEY_GROUPS = 128;

  private static final long serialVersionUID = 1;
  private static final Map<Integer, Integer> KEYS = new ConcurrentHashMap<>();

  /** It is empty until the operator opens, and so whenever it is serialized. */
  private final List<AutoCloseable> resources = new ArrayList<>();

  /**
   * Returns a slot's key. Its key group is the slot's bits in reverse, which spreads slots evenly
   * over any count of subtasks.
   */
  static int keyOf(int slot) {
    return KEYS.computeIfAbsent(
        slot,
        first -> {
          int group = Integer.reverse(slot) >>> Integer.numberOfLeadingZeros(KEY_GROUPS - 1);
          return IntStream.iterate(0, key -> key + 1)
              .filter(key -> KeyGroupRangeAssignment.assignToKeyGroup(key, KEY_GROUPS) == group)
              .skip(slot / KEY_GROUPS)
              .findFirst()
              .orElseThrow();
        });
  }

  static StreamRecord<Tuple2<Integer, byte[]>> element(OperatorMessage message) {
    return new StreamRecord<>(Tuple2.of(keyOf(message.to()), message.toBytes()));
  }

  /** Opens something for each of the slots below a count that this subtask has. */
  final <T> Map<Integer, T> ownSlots(int count, IntFunction<T> open) {
    TaskInfo task = getRuntimeContext().getTaskInfo();
    var own = new TreeMap<Integer, T>();
    for (int slot = 0; slot < count; slot++) {
      if (KeyGroupRangeAssignment.assignKeyToParallelOperator(
              keyOf(slot), KEY_GROUPS, task.getNumberOfParallelSubtasks())
          == task.getIndexOfThisSubtask()) {
        own.put(slot, open.apply(slot));
      }
    }
    return own;
  }

  /** Has the resource closed with the operator, before those that were given earlier. */
  final <T extends AutoCloseable> T owned(T resource) {
    resources.add(0, resource);
    return resource;
  }

  @Override
  public final void close() throws Exception {
    try {
      super.close();
    } finally {
      IOUtils.closeAll(resources);
    }
  }

  final StateStore store(int slot) {
    var descriptor =
        new MapStateDescriptor<>(
            "history", StringSerializer.INSTANCE, BytePrimitiveArraySerializer.INSTANCE);
    return new KeyedStore(
        space -> {
          setCurrentKey(keyOf(slot));
          return getPartitionedState(space, StringSerializer.INSTANCE, descriptor);
        });
  }

  /** Runs the work in the task's thread, again and again with a pause between. */
  @SuppressWarnings("FutureReturnValueIgnored") // The timers end with the task.
  final void every(long millis, Runnable work) {
    getProcessingTimeService()
        .registerTimer(
            getProcessingTimeService().getCurrentProcessingTime() + millis,
            time -> {
              work.run();
              every(millis, work);
            });
  }
}
