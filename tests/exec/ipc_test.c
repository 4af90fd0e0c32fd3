/* Semaphores and System V shared memory across fork and exec. */
#include "forms.h"

#include "../support/sysv_ipc.h"

/* The name is gone before anything can go wrong, so nothing is left behind. */
static sem_t *open_named_semaphore(void)
{
    const struct name name = name_printf("/pjctest.%ld", (long)getpid());
    sem_t *semaphore = sem_open(name.text, O_CREAT | O_EXCL, 0600, 1);

    if (semaphore == SEM_FAILED && errno == ENOSYS)
        absent("sem_open");
    if (semaphore == SEM_FAILED)
        skip("needs a place for named semaphores; sem_open() failed with %s",
             errno_name(errno).text);
    SETUP(sem_unlink(name.text));
    return semaphore;
}

CASE("fork.semaphores-open")
{
    sem_t *semaphore = open_named_semaphore();

    IN_CHILD("taker") {
        EXPECT_OK(sem_trywait(semaphore));
    }
    EXPECT_ERRNO(sem_trywait(semaphore), EAGAIN);
    IN_CHILD("poster") {
        EXPECT_OK(sem_post(semaphore));
        EXPECT_OK(sem_close(semaphore));
    }
    EXPECT_OK(sem_trywait(semaphore));
}

CASE("fork.semadj-cleared")
{
    const int id = new_semaphores(1, 0);

    IN_CHILD("parent") {
        SETUP(add_to_semaphore(id, 0, 5, UNTIL_EXIT));
        IN_CHILD("idle child") {
            note("exits");
        }
        EXPECT_EQ(semaphore_value(id, 0), 5);
        IN_CHILD("child with adjustments of its own") {
            SETUP(add_to_semaphore(id, 0, 2, UNTIL_EXIT));
        }
        EXPECT_EQ(semaphore_value(id, 0), 5);
    }
    EXPECT_EQ(semaphore_value(id, 0), 0);
}

STEP(expect_semaphore_value)
{
    EXPECT_EQ(semaphore_value(arg[0], 0), arg[1]);
    return 0;
}

CASE("exec.semadj-kept")
{
    const int id = new_semaphores(1, 0);

    IN_CHILD("child") {
        SETUP(add_to_semaphore(id, 0, 5, UNTIL_EXIT));
        exec_into(EXECV, CONTINUATION(expect_semaphore_value, id, 5));
    }
    EXPECT_EQ(semaphore_value(id, 0), 0);
}

CASE("fork.shm-attached")
{
    const int id = new_segment();
    volatile char *cell = attach_segment(id);

    *cell = 1;
    IN_CHILD("child") {
        EXPECT_EQ(*cell, 1);
        *cell = 2;
    }
    EXPECT_EQ(*cell, 2);
}

STEP(expect_detached)
{
    EXPECT_EQ(attach_count(arg[0]), 0);
    /* The segment itself lives on. */
    EXPECT_EQ(*attach_segment(arg[0]), 1);
    return 0;
}

CASE("exec.shm-detached")
{
    const int id = new_segment();

    IN_CHILD("child") {
        *attach_segment(id) = 1;
        attach_segment(id);
        SETUP_THAT(attach_count(id) > 0, "shm_nattch counts the attachments");
        exec_into(EXECV, CONTINUATION(expect_detached, id));
    }
}
