/** The client of the Schema Registry. */
@NullMarked
package io.leafcast.registry.internal;

import org.jspecify.annotations.NullMarked;
