/* Draws signals against time as SVG, or as PNG for a path that ends so, through gnuplot. It keeps a
 * bounded number of points, among them the extremes of every pixel's width, however long the run
 * is. */
#ifndef TAC_SUPPORT_PLOT_H
#define TAC_SUPPORT_PLOT_H

#include "base/buffer.h"
#include "base/error.h"

typedef struct tac_plot tac_plot;

/* Copies its arguments. Fails with CouldNotOpenFile, also if gnuplot is not installed, so that a
 * long run is not made in vain. */
tactus_status tac_plot_open(const char *path, const char *title, const char *const *names,
                            size_t count, tac_plot **plot, tac_error *error);

/* One value for each name. Times never fall. */
void tac_plot_add(tac_plot *plot, double time, const double *values);

/* The same for one curve, where each has its own times. */
void tac_plot_add_point(tac_plot *plot, size_t index, double time, double value);

/* Makes a curve the first of a panel, whose axis has this label. By default the plot chooses. */
void tac_plot_start_panel(tac_plot *plot, size_t index, const char *label);

/* Marks an event. */
void tac_plot_mark(tac_plot *plot, double time);

/* Its points so far, for a save. One that is null, or has other curves, passes over them. */
struct tac_image;
void tac_image_plot(struct tac_image *image, tac_plot *plot);

/* Draws the picture and frees the plot. Takes and gives a status as tac_output_close does. */
tactus_status tac_plot_close(tac_plot *plot, tactus_status outcome, tac_error *error);

/* For other plots: runs a script with no startup file, and appends its standard output. */
bool tac_gnuplot(tactus_bytes script, tac_buffer *picture, tac_error *error);

#endif
