/* A progress bar on standard error, if that is a terminal. */
#ifndef BENCH_PROGRESS_H
#define BENCH_PROGRESS_H

/* `done` is from 0 to 1. The text after the bar is cut to fit the line. */
__attribute__((format(printf, 2, 3))) void bench_show_progress(double done, const char *format,
                                                               ...);
void bench_erase_progress(void);

#endif
