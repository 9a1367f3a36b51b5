/** Makes Kafka clients, and explains their failures. */
@NullMarked
package io.leafcast.kafka.internal.clients;

import org.jspecify.annotations.NullMarked;
