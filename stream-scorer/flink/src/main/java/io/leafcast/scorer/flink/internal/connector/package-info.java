/** What the job adds to Flink's Kafka source and sink. */
@NullMarked
package io.leafcast.scorer.flink.internal.connector;

import org.jspecify.annotations.NullMarked;
