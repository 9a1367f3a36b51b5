package io.leafcast.kafka.streams.internal;

import java.util.Map;
import org.apache.kafka.streams.state.RocksDBConfigSetter;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.Cache;
import org.rocksdb.IndexType;
import org.rocksdb.LRUCache;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;
import org.rocksdb.WriteBufferManager;

/**
 * Gives all the RocksDB stores of this process one cache of a fixed size, which also holds their
 * write buffers, indexes and filters. By default each store of each partition has about 100 MiB of
 * its own.
 */
public final class BoundedRocksDb implements RocksDBConfigSetter {
  private static final long CACHE_BYTES = 128 << 20;
  private static final long WRITE_BUFFER_BYTES = CACHE_BYTES / 2;
  private static final double SHARE_FOR_INDEXES = 0.2;

  static {
    RocksDB.loadLibrary();
  }

  private static final Cache CACHE = new LRUCache(CACHE_BYTES, -1, false, SHARE_FOR_INDEXES);
  private static final WriteBufferManager WRITE_BUFFERS =
      new WriteBufferManager(WRITE_BUFFER_BYTES, CACHE);

  @Override
  public void setConfig(String store, Options options, Map<String, Object> settings) {
    var tables = (BlockBasedTableConfig) options.tableFormatConfig();
    // In pieces, the index and the filter of a large file need not be read whole for one key.
    tables
        .setBlockCache(CACHE)
        .setCacheIndexAndFilterBlocks(true)
        .setCacheIndexAndFilterBlocksWithHighPriority(true)
        .setIndexType(IndexType.kTwoLevelIndexSearch)
        .setPartitionFilters(true)
        .setPinTopLevelIndexAndFilter(true);
    options.setTableFormatConfig(tables);
    options.setWriteBufferManager(WRITE_BUFFERS);
  }

  /** The cache outlives every store. */
  @Override
  public void close(String store, Options options) {}
}
