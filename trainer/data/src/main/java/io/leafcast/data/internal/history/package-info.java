/** History features of files: their settings, and tables with a column for each. */
@NullMarked
package io.leafcast.data.internal.history;

import org.jspecify.annotations.NullMarked;
