/** Times whole commands beside those of the last release. */
@NullMarked
package io.leafcast.benchmarks.internal.commands;

import org.jspecify.annotations.NullMarked;
