/* Semaphores and System V shared memory across fork and exec. */
#include "forms.h"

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

#if defined(HAVE_SYS_SEM_H) && defined(HAVE_SEMGET)

/* The application is to declare this, though some systems do so under the name semun. */
union semaphore_argument {
    int value;
    void *pointer;
};

static void remove_semaphore(int id)
{
    semctl(id, 0, IPC_RMID);
}

static int new_semaphore(void)
{
    const int id = semget(IPC_PRIVATE, 1, 0600);

    if (id == -1 && errno == ENOSYS)
        absent("semget");
    SETUP_THAT(id != -1, "semget() makes a semaphore");
    on_teardown(remove_semaphore, id);
    SETUP(semctl(id, 0, SETVAL, (union semaphore_argument){.value = 0}));
    return id;
}

static void add_until_exit(int id, short amount)
{
    SETUP(semop(id, &(struct sembuf){.sem_op = amount, .sem_flg = SEM_UNDO}, 1));
}

static int semaphore_value(int id)
{
    return semctl(id, 0, GETVAL);
}

#else

static int new_semaphore(void)
{
    absent("semget");
}

static void add_until_exit(int id, short amount)
{
    (void)id;
    (void)amount;
    absent("semop");
}

static int semaphore_value(int id)
{
    (void)id;
    absent("semctl");
}

#endif

CASE("fork.semadj-cleared")
{
    const int id = new_semaphore();

    IN_CHILD("parent") {
        add_until_exit(id, 5);
        IN_CHILD("idle child") {
            note("exits");
        }
        EXPECT_EQ(semaphore_value(id), 5);
        IN_CHILD("child with adjustments of its own") {
            add_until_exit(id, 2);
        }
        EXPECT_EQ(semaphore_value(id), 5);
    }
    EXPECT_EQ(semaphore_value(id), 0);
}

STEP(expect_semaphore_value)
{
    EXPECT_EQ(semaphore_value(arg[0]), arg[1]);
    return 0;
}

CASE("exec.semadj-kept")
{
    const int id = new_semaphore();

    IN_CHILD("child") {
        add_until_exit(id, 5);
        exec_into(EXECV, CONTINUATION(expect_semaphore_value, id, 5));
    }
    EXPECT_EQ(semaphore_value(id), 0);
}

#if defined(HAVE_SYS_SHM_H) && defined(HAVE_SHMGET)

static void remove_segment(int id)
{
    shmctl(id, IPC_RMID, NULL);
}

static int new_segment(void)
{
    const int id = shmget(IPC_PRIVATE, 4096, 0600);

    if (id == -1 && errno == ENOSYS)
        absent("shmget");
    SETUP_THAT(id != -1, "shmget() makes a segment");
    on_teardown(remove_segment, id);
    return id;
}

static volatile char *attach(int id)
{
    void *address = shmat(id, NULL, 0);

    SETUP_THAT((intptr_t)address != -1, "shmat() attaches the segment");
    return address;
}

static long attachments(int id)
{
    struct shmid_ds status;

    SETUP(shmctl(id, IPC_STAT, &status));
    return (long)status.shm_nattch;
}

#else

static int new_segment(void)
{
    absent("shmget");
}

static volatile char *attach(int id)
{
    (void)id;
    absent("shmat");
}

static long attachments(int id)
{
    (void)id;
    absent("shmctl");
}

#endif

CASE("fork.shm-attached")
{
    const int id = new_segment();
    volatile char *cell = attach(id);

    *cell = 1;
    IN_CHILD("child") {
        EXPECT_EQ(*cell, 1);
        *cell = 2;
    }
    EXPECT_EQ(*cell, 2);
}

STEP(expect_detached)
{
    EXPECT_EQ(attachments(arg[0]), 0);
    /* The segment itself lives on. */
    EXPECT_EQ(*attach(arg[0]), 1);
    return 0;
}

CASE("exec.shm-detached")
{
    const int id = new_segment();

    IN_CHILD("child") {
        *attach(id) = 1;
        attach(id);
        SETUP_THAT(attachments(id) > 0, "shm_nattch counts the attachments");
        exec_into(EXECV, CONTINUATION(expect_detached, id));
    }
}
