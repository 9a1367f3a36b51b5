/** Reads the entries of a model topic, and works out its versions and releases. */
@NullMarked
package io.leafcast.modeltopic.internal.entries;

import org.jspecify.annotations.NullMarked;
