/** Functions whose results have the same bits on every machine and in every release. */
@NullMarked
package io.leafcast.model.internal.math;

import org.jspecify.annotations.NullMarked;
